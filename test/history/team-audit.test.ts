import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { reel, smallRepo, tryReel } from "../support/reel.js";
import { Scratch } from "../support/scratch.js";
import { httpServer } from "../support/servers.js";

/** A bare server, and a clone for each name. */
async function team(names, { overHttp = false } = {}) {
  const seed = smallRepo();
  const server = new Scratch(seed.home, "server.git");
  seed.sh("git clone -q --bare . ../server.git; git -C ../server.git config http.receivepack true");
  const url = overHttp ? `${(await httpServer(seed.home)).url}/server.git` : server.root;
  const clones = [];
  for (const name of names) {
    const clone = new Scratch(seed.home, name);
    clone.env.GIT_COMMITTER_NAME = `user-${name}`;
    clone.git("clone", "-q", "-c", `reel.cloneName=${name}`, url, ".");
    await reel(clone, "ops");
    clones.push(clone);
  }
  return [server, ...clones];
}

async function commit(clone, file, content = `${file}\n`) {
  clone.write({ [file]: content });
  await reel(clone, "add", file);
  await reel(clone, "commit", "-m", `add ${file}`);
}

async function publish(clone) {
  return `refs/reel/audit/${/\((\w+-\w+)\)$/.exec(await reel(clone, "audit", "push"))[1]}`;
}

const auditRefs = (repo) => repo.git("for-each-ref", "refs/reel/audit/");
const verify = (clone) => tryReel(clone, ["audit", "verify", "--all-clones"]);

async function reportOf(clone) {
  const { code, stdout } = await tryReel(clone, ["audit", "report", "--all-clones", "-o", "-"]);
  return { code, ...JSON.parse(/id="report">(.*?)<\/script>/s.exec(stdout)[1]) };
}

describe("audit across clones", { timeout: 60_000 }, () => {
  test.each([false, true])("shows who forced a push, from where, after which rebase (HTTP: %s)", async (overHttp) => {
    const [server, a, b, c] = await team(["a", "b", "c"], { overHttp });
    await commit(a, "from-a");
    await reel(a, "push");
    await reel(b, "branch", "topic");
    await reel(b, "switch", "topic");
    await commit(b, "base");
    await reel(b, "switch", "main");
    await commit(b, "from-b");
    await reel(b, "rebase", "topic");
    await reel(b, "fetch");
    await reel(b, "push", "--force");
    for (const clone of [a, b, c]) await publish(clone);
    expect(await reel(c, "audit", "fetch")).toMatch(/^b \(.*\): \d+ new records$/m);

    const lines = (await reel(c, "ops", "--all-clones", "--ref", "main")).split("\n");
    expect(lines[0]).toMatch(
      /^b .* user-b {2}\(forced\) push --force .*main \w+ -> \w+ \(forced\); after \d+ \(rebase topic\)/,
    );
    expect(lines.filter((line) => line.includes("pushed to origin")).map((line) => line[0])).toEqual(["b", "a"]);
    expect(await reel(c, "ops", "--clone", "a", "-n", "1", "--json")).toContain('"name":"a"');
    expect((await verify(c)).stdout).toContain("3 clones checked, none failed");
    const { code, verification, operations } = await reportOf(c);
    expect([code, verification.clones.map(({ name }) => name).sort()]).toEqual([0, ["a", "b", "c"]]);
    expect(operations.filter(({ after }) => after)).toMatchObject([{ clone: "b", command: "push" }]);

    await commit(a, "later");
    await publish(a);
    expect(await reel(c, "audit", "fetch")).toMatch(/^a \(.*\): 4 new records$/m);
    expect(await reel(c, "audit", "push")).toContain("Nothing new");
    for (const repo of [server, c]) repo.git("fsck", "--strict");
  });

  test("sends only new records, no content, and needs no identity", async () => {
    const [server, a] = await team(["a"]);
    a.sh(`git switch -qc side HEAD~; echo SECRET-PATCH >f; git commit -qam side; git rebase main || :`);
    expect(a.read(".git/rebase-merge/patch")).toContain("SECRET-PATCH");
    a.write({ notes: "SECRET-SNAPSHOT\n" });
    await reel(a, "snapshot");
    await reel(a, "remote", "add", "other", "https://user:SECRET-PASSWORD@example.com/r.git");
    a.git("rebase", "--abort");
    for (const name of Object.keys(a.env)) if (/^GIT_(AUTHOR|COMMITTER)/.test(name)) delete a.env[name];
    // The empty tree and a commit that wraps it come with the server's own log, which a push by path starts.
    const objects = () =>
      server
        .git("cat-file", "--batch-all-objects", "--batch-check")
        .split("\n")
        .filter((line) => !line.endsWith(" tree 0")).length;
    const before = objects();
    const ref = await publish(a);
    expect(objects()).toBe(before + 3 + 1);
    const segment = server.git("show", `${ref}:000000000001.jsonl`);
    const raw = [...segment.matchAll(/"raw":"([^"]+)"/g)].map(([, text]) => Buffer.from(text, "base64").toString());
    expect(segment + raw.join()).not.toContain("SECRET");
    expect(await reel(a, "audit", "push")).toContain("Nothing new");
    await reel(a, "branch", "more");
    await publish(a);
    expect(objects()).toBe(before + 6 + 1);
    expect(server.git("ls-tree", "--name-only", ref).split("\n")).toHaveLength(1);

    const reader = smallRepo();
    await reel(reader, "audit", "fetch", server.root);
    expect(await verify(reader)).toMatchObject({ code: 0 });
  });

  test("undo, rewind and log pass over audit refs", async () => {
    const [, a] = await team(["a"]);
    const head = a.git("rev-parse", "HEAD");
    await commit(a, "x");
    await publish(a);
    await reel(a, "audit", "fetch");
    const refs = auditRefs(a);
    expect(await reel(a, "log", "--all", "--decorate", "--oneline")).not.toMatch(/audit/i);
    await reel(a, "undo");
    expect(a.git("rev-parse", "HEAD")).toBe(head);
    await reel(a, "rewind", "1");
    await reel(a, "rebuild");
    expect(auditRefs(a)).toBe(refs);
    await reel(a, "replay");
  });

  const TAMPERING = {
    "rewrote what it had published": (ref) => `git update-ref ${ref} $(git commit-tree -m other ${ref}~^{tree})`,
    "removed from the server": (ref) => `git update-ref ${ref} ${ref}~`,
    "was removed": (ref) => `git update-ref -d ${ref}`,
    "not the rest of its log": (ref) => `git update-ref ${ref} $(git commit-tree -m again -p ${ref} ${ref}^{tree})`,
    "something that is not": (ref) => `git update-ref ${ref} $(echo text | git hash-object -w --stdin)`,
  };

  test.each(Object.keys(TAMPERING))("reports for good: %s", async (fault) => {
    const [server, a, b] = await team(["a", "b"]);
    const ref = await publish(a);
    await commit(a, "x");
    await publish(a);
    await reel(b, "audit", "fetch");
    const kept = b.git("rev-parse", ref);
    server.sh(TAMPERING[fault](ref));
    const fetched = await tryReel(b, ["audit", "fetch"]);
    expect(fetched).toMatchObject({ code: 1, stderr: expect.stringMatching(new RegExp(`error: a .*${fault}`)) });
    expect(b.git("rev-parse", ref)).toBe(kept);

    server.git("update-ref", ref, kept);
    await reel(b, "audit", "fetch");
    await reel(b, "rewind", "1");
    expect(await verify(b)).toMatchObject({ code: 1, stdout: expect.stringMatching(/^a .*FAILED/m) });
    expect(await reportOf(b)).toMatchObject({ code: 1, verification: { fault: expect.stringContaining(fault) } });
  });

  test("never forces, and tells a copy and a new log from the original", async () => {
    const [server, a] = await team(["a"]);
    const ref = await publish(a);
    const copy = new Scratch(a.home, "copy");
    a.sh("cp -a . ../copy");
    expect((await tryReel(copy, ["audit", "push"])).stderr).toContain("a copy of the other");
    fs.renameSync(a.root, join(a.home, "moved"));
    const moved = new Scratch(a.home, "moved");
    await commit(moved, "x");
    expect(await publish(moved)).toBe(ref);

    server.sh(TAMPERING["rewrote what it had published"](ref));
    const refs = auditRefs(server);
    expect((await tryReel(moved, ["audit", "push"])).code).toBe(1);
    expect(auditRefs(server)).toBe(refs);
    moved.write({ ".git/reel": null });
    expect((await tryReel(moved, ["audit", "push"])).stderr).toContain("the log was replaced");
    expect(auditRefs(server).split("\n")).toHaveLength(3);
  });

  test("shows another clone's text as text, and finds a push by stock git", async () => {
    const [, a, b] = await team(["a", "b"]);
    await reel(a, "commit", "--amend", "-m", "\x1b[2Jcleared");
    a.git("push", "-qf");
    await publish(a);
    await reel(b, "audit", "fetch");
    const listed = await reel(b, "ops", "--clone", "a", "--ref", "main");
    expect(listed).toContain("pushed to origin: main");
    expect(listed).not.toContain("\x1b");
    expect(await reel(a, "ops", "--ref", "main", "-n", "1")).toContain("(forced)");
  });
});
