import * as fs from "node:fs";
import { Level } from "level";
import { describe, expect, test } from "vitest";
import { decodeRecord, encodeRecord, NO_HASH } from "../../src/history/log/codec.js";
import { filesOf, projectionsOf, reel, smallRepo, tryReel } from "../support/reel.js";
import { Scratch } from "../support/scratch.js";

async function busyRepo() {
  const repo = smallRepo();
  for (const name of ["b2", "b3", "café", "b5"]) await reel(repo, "branch", name);
  return repo;
}

/** Changes records and hashes the whole chain anew, as someone with write access could. */
async function rewriteLog(repo, edit) {
  const database = new Level(`${repo.root}/.git/reel/log`, { keyEncoding: "buffer", valueEncoding: "buffer" });
  let previous = NO_HASH;
  for (const [key, value] of await database.iterator().all()) {
    if (key.length === 1) continue;
    const { content } = decodeRecord(value);
    edit(content);
    const record = encodeRecord(previous, content);
    await database.put(key, record.value);
    previous = record.hash;
  }
  await database.close();
  repo.write({ ".git/reel/anchor": repo.read(".git/reel/anchor").replace(/[0-9a-f]{64}/, previous) });
}

const failure = (text, stream = "stderr") => ({ code: 1, [stream]: expect.stringContaining(text) });
const exported = async (repo, ...args) => (await reel(repo, "audit", "export", ...args)).split("\n");
const verify = (lines, ...args) =>
  tryReel(new Scratch(), ["audit", "verify", "-", ...args], { input: lines.join("\n") });
const looseFile = (oid) => `.git/objects/${oid.slice(0, 2)}/${oid.slice(2)}`;

describe("objects", () => {
  async function stagedTwice() {
    const repo = smallRepo();
    const blobs = [];
    for (const content of ["draft\n", "final\n"]) {
      repo.write({ "d/new": content });
      await reel(repo, "add", "d");
      blobs.push(repo.git("rev-parse", ":d/new"));
    }
    return { repo, draft: blobs[0], final: blobs[1] };
  }

  test("a missing or swapped blob names the first record that needs it", async () => {
    const { repo, draft, final } = await stagedTwice();
    repo.write({ [looseFile(draft)]: null });
    expect(await tryReel(repo, ["replay"])).toMatchObject(failure(`record 2.1 cannot be restored: object ${draft}`));
    expect(JSON.parse((await tryReel(repo, ["replay", "--json"])).stdout).damage.code).toBe("missing-object");
    await reel(repo, "replay", "--no-objects");
    repo.write({ [looseFile(draft)]: repo.read(looseFile(final)) });
    expect(await tryReel(repo, ["replay"])).toMatchObject(failure("does not match its id"));
  });

  test("a missing ancestor is found, unless it lies beyond a shallow boundary", async () => {
    const repo = await busyRepo();
    repo.write({ [looseFile(repo.git("rev-parse", "HEAD~"))]: null });
    expect(await tryReel(repo, ["replay"])).toMatchObject(failure("record 1.1"));
    repo.sh("git rev-parse HEAD >.git/shallow");
    await reel(repo, "replay");
  });

  test("a submodule's commit and a partial clone's blobs need not exist", async () => {
    const repo = smallRepo();
    repo.sh(`git config uploadpack.allowFilter true; git clone -q --filter=blob:none "file://$PWD" ../partial`);
    const clone = new Scratch(repo.home, "partial");
    clone.git("update-index", "--add", "--cacheinfo", `160000,${"1".repeat(40)},sub`);
    await reel(clone, "ops");
    expect(await reel(clone, "replay")).toContain("not checked: 1 object");
  });

  test("a purge is damage until an expiry records it, which never excuses what a ref reaches", async () => {
    const { repo } = await stagedTwice();
    repo.sh("git reflog expire --expire=now --all; git prune");
    expect(await tryReel(repo, ["replay"])).toMatchObject(failure("reel expire --before now"));
    await reel(repo, "expire", "--before", "now");
    expect(await reel(repo, "replay")).toMatch(/and gone: \d+ object/);
    repo.write({ [looseFile(repo.git("rev-parse", "HEAD~:f"))]: null });
    expect(await tryReel(repo, ["replay"])).toMatchObject(failure("refs/heads/main"));
  });

  test("an expiry of one path excuses only that path", async () => {
    const { repo, draft } = await stagedTwice();
    repo.write({ secret: "key\n" });
    await reel(repo, "add", "secret");
    await reel(repo, "rm", "--cached", "secret");
    await reel(repo, "expire", "--path", "secret");
    repo.git("prune");
    expect(await reel(repo, "replay")).toContain("and gone");
    await reel(repo, "replay", "--to", "4", "--into", "../then");
    expect(new Scratch(repo.home, "then").read("secret")).toBe(null);
    repo.write({ [looseFile(draft)]: null });
    expect(await tryReel(repo, ["replay"])).toMatchObject(failure(draft));
  });
});

describe("an export", () => {
  const edit = (lines, at, from, to) => lines.with(at, lines[at].replace(from, to));

  test("is checked without a repository, and each kind of damage names its line", async () => {
    const lines = await exported(await busyRepo());
    expect(await verify(lines)).toMatchObject({ code: 0, stdout: expect.stringContaining("cut from its end") });
    const other = await exported(await busyRepo());
    for (const [damaged, named] of [
      [edit(lines, 2, "refs/heads/b3", "refs/heads/b9"), 'line 3: record 3.1: its field "events"'],
      [edit(lines, 2, "Test Committer", "Somebody"), 'field "header"'],
      [edit(lines, 2, "{", '{"approved":true,'), 'field "approved"'],
      [edit(lines, 2, "{", '{"label":"forged",'), "a field twice"],
      [edit(lines, 2, /"raw":"..../, '"raw":"AAAA'), "line 3: its content does not match"],
      [lines.with(2, other[2]), "line 3: record 3.1: it is not chained"],
      [lines.toSpliced(2, 1), "line 3: number 3 is missing"],
      [lines.toSpliced(2, 2, lines[3], lines[2]), "line 3: number 3 is missing"],
      [lines.toSpliced(2, 0, lines[1]), "line 3: record 2.1"],
      [lines.with(4, lines[4].slice(0, 90)), "line 5: it is not JSON"],
      [["null"], "line 1"],
    ]) {
      expect(await verify(damaged)).toMatchObject(failure(named));
    }
    const { hash } = JSON.parse(lines[4]);
    expect((await verify(lines, "--head", hash)).code).toBe(0);
    expect(await verify(lines.slice(0, 4), "--head", hash)).toMatchObject(failure("cut off"));
    const reordered = lines.map((line) =>
      JSON.stringify(Object.fromEntries(Object.entries(JSON.parse(line)).reverse())),
    );
    expect((await verify(reordered)).code).toBe(0);
  });

  test("goes on from a cursor", async () => {
    const repo = await busyRepo();
    const lines = await exported(repo);
    const { id, hash } = JSON.parse(lines[2]);
    await reel(repo, "audit", "export", "--after", `${id}:${hash}`, "-o", "../rest");
    expect(repo.read("../rest")).toBe(`${lines.slice(3).join("\n")}\n`);
    expect(await reel(repo, "audit", "verify", "../rest")).toContain(`3 records before it, which must end in ${hash}`);
    expect(await exported(repo, "--after", "5")).toEqual([""]);
    const stale = ["audit", "export", "--after", `${id}:00000000`, "-o", "../rest"];
    expect(await tryReel(repo, stale)).toMatchObject(failure("rewritten"));
    expect(repo.read("../rest")).toContain(lines[4]);
    expect((await tryReel(repo, ["audit", "export", "--key", "k"])).code).toBe(129);
  });
});

describe("seals", () => {
  async function sealedRepo() {
    const repo = await busyRepo();
    repo.sh(
      `cd ..; for k in mine other; do ssh-keygen -q -t ed25519 -N '' -f $k; echo "$k@example.com $(cat $k.pub)" >$k.allowed; done`,
    );
    await reel(repo, "-c", "user.signingKey=~/mine", "audit", "seal");
    return { repo, trusting: (name) => ["--allowed-signers", `${repo.home}/${name}.allowed`] };
  }

  test("are good only by an allowed key, and unchecked where they cannot be checked", async () => {
    const { repo, trusting } = await sealedRepo();
    expect(await reel(repo, "replay", ...trusting("mine"))).toContain("good, by mine@example.com");
    expect(await tryReel(repo, ["replay", ...trusting("other")])).toMatchObject(failure("untrusted", "stdout"));
    expect(await reel(repo, "replay")).toContain("unchecked");
    const withoutTool = await tryReel(repo, ["-c", "gpg.ssh.program=./absent", "replay", ...trusting("mine")]);
    expect(withoutTool).toMatchObject(failure("unchecked", "stdout"));
    const lines = await exported(repo);
    expect((await verify(lines.slice(5), ...trusting("mine"))).code).toBe(0);
    expect(await verify(lines.slice(0, 5), ...trusting("mine"))).toMatchObject(failure("no good seal", "stdout"));
    await reel(repo, "undo");
    expect(repo.git("branch", "--list", "b5")).toBe("");
  });

  test("expose a chain that was rewritten whole", async () => {
    const { repo, trusting } = await sealedRepo();
    await rewriteLog(repo, ({ header }) => Object.assign(header.actor, { name: "Somebody" }));
    expect(await tryReel(repo, ["replay"])).toMatchObject(failure("not the ones that were signed", "stdout"));
    const { hash } = JSON.parse((await exported(repo))[4]);
    await rewriteLog(repo, ({ events: [event] }) => event.type === "Sealed" && Object.assign(event, { hash }));
    expect(await verify(await exported(repo), ...trusting("mine"))).toMatchObject(
      failure("signature does not", "stdout"),
    );
  });

  test("a key that cannot sign records nothing", async () => {
    const repo = await busyRepo();
    expect((await tryReel(repo, ["audit", "seal", "--key", "absent"])).stderr).toContain("cannot sign");
    expect(await exported(repo)).toHaveLength(5);
  });
});

/** `side` has a clean commit, then one that conflicts with `main`. */
async function forkedRepo() {
  const repo = smallRepo();
  repo.git("switch", "-qc", "side", "HEAD~");
  repo.commit("clean", { added: "new\n" });
  repo.commit("clash", { f: "side\n" });
  repo.git("switch", "-q", "main");
  await reel(repo, "ops");
  return repo;
}

describe("replay --recompute", () => {
  describe.each(["reel", "git"])("of work by %s", (tool) => {
    test.each([
      ["merge side~", ["automatic"]],
      ["merge --no-commit side~, fix, commit -m m", ["amended"]],
      ["merge side, fix, commit -m m", ["resolved"]],
      ["merge side, merge --abort, fix, commit -m m", []],
      ["cherry-pick side~ side, fix, cherry-pick --continue", ["automatic", "resolved"]],
      ["rebase main side, fix, rebase --continue", ["automatic", "resolved"]],
      ["rebase main side, rebase --abort", ["automatic"]],
      ["rebase main side, rebase --skip", ["automatic"]],
      ["revert HEAD", ["automatic"]],
    ])("%s", async (script, statuses) => {
      const repo = await forkedRepo();
      for (const line of script.split(", ")) {
        if (line === "fix") repo.write({ f: "by hand\n" });
        const args = line === "fix" ? ["add", "f"] : line.split(" ");
        if (tool === "git") repo.tryGit(args);
        else await tryReel(repo, args);
      }
      await reel(repo, "ops");
      const stored = repo.git("count-objects", "-v");
      const { findings } = JSON.parse(await reel(repo, "replay", "--recompute", "--json")).recomputed;
      expect(findings.map(({ status }) => status)).toEqual(statuses);
      for (const { status, diff } of findings) if (status !== "automatic") expect(diff).toContain("+by hand");
      expect(repo.git("count-objects", "-v")).toBe(stored);
    });
  });

  test("reproduces plain, partial and amended commits", async () => {
    const repo = await forkedRepo();
    repo.write({ f: "1\n", "d/g": "2\n" });
    for (const line of ["add .", "commit -m part f", "commit --amend -m all", "commit --allow-empty -m none"])
      await reel(repo, ...line.split(" "));
    expect(await reel(repo, "replay", "--recompute")).toContain("Recomputed: 3 reproduced");
  });

  test.each([
    ["merge", "MergeComputed", (repo) => ({ tree: repo.git("rev-parse", "side^{tree}") }), "its inputs give"],
    ["commit", "RefMoved", (repo) => ({ to: repo.git("rev-parse", "side") }), "give the commit"],
  ])("fails on a forged %s", async (_name, type, forge, said) => {
    const repo = await forkedRepo();
    await reel(repo, "merge", "side~");
    const fields = forge(repo);
    await rewriteLog(repo, ({ operation, events }) => {
      for (const event of events) if (operation === 2 && event.type === type) Object.assign(event, fields);
    });
    await reel(repo, "replay");
    expect(await tryReel(repo, ["replay", "--recompute"])).toMatchObject(failure(said, "stdout"));
  });
});

describe("replay --to --into", () => {
  test("builds a paused rebase that git can finish without the original", async () => {
    const repo = await forkedRepo();
    await tryReel(repo, ["rebase", "main", "side"]);
    const then = [projectionsOf(repo), filesOf(repo)];
    await reel(repo, "rebase", "--abort");
    repo.git("branch", "unseen");
    const anchor = repo.read(".git/reel/anchor");
    await reel(repo, "replay", "--to", "2", "--into", "../new/copy");
    expect(repo.read(".git/reel/anchor")).toBe(anchor);
    fs.rmSync(repo.root, { recursive: true });
    const copy = new Scratch(repo.home, "new/copy");
    expect([projectionsOf(copy), filesOf(copy)]).toEqual(then);
    copy.sh("git fsck --strict; echo x >f; git add f; git rebase --continue");
    await reel(copy, "replay");
  });

  test("gives a snapshot's files, and leaves nothing behind when it refuses", async () => {
    const repo = await forkedRepo();
    repo.write({ f: "edited\n", untracked: "u\n", e: null });
    await reel(repo, "snapshot");
    const copy = new Scratch(repo.home, "copy");
    await reel(repo, "replay", "--to", "2", "--into", "../copy");
    expect(filesOf(copy)).toEqual(filesOf(repo));
    expect((await tryReel(repo, ["replay", "--to", "1", "--into", "../copy"])).stderr).toContain("not an empty");
    repo.write({ [looseFile(repo.git("rev-parse", "side:f"))]: null });
    expect((await tryReel(repo, ["replay", "--to", "1", "--into", "../a/b"])).stderr).toContain("cannot build");
    expect(fs.readdirSync(repo.home).sort()).toEqual(["copy", "repo"]);
  });
});
