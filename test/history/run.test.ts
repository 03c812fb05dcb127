import { spawn } from "node:child_process";
import * as fs from "node:fs";
import { describe, expect, test } from "vitest";
import { filesOf, operationsOf, projectionsOf, REEL, reel, smallRepo, tryReel } from "../support/reel.js";

const DIRTY = "echo staged >f; git add f; echo unstaged >f; rm e/h; rmdir e; mkdir u; echo mine >u/x; ln -s f link";
const everything = (repo) => ({ ...projectionsOf(repo), files: filesOf(repo) });

async function dirtyRepo(script = ":") {
  const repo = smallRepo();
  repo.sh(`${DIRTY}; ${script}`);
  await reel(repo, "ops");
  return repo;
}

describe("reel run", () => {
  test.each([
    "git clean -fdq",
    "git reset -q --hard HEAD~; git clean -fdq; git checkout -qb other; git branch -D main",
    "rm -rf d u f; echo x >d; mkdir f; echo y >f/y; chmod +x d",
    "git add -A; git commit -qm all; echo more >>u/x; git stash -q",
    `echo script >f; node ${REEL} reset -q --hard; echo again >d/g; git commit -qam x`,
  ])("makes `%s` one thing to undo and redo", async (script) => {
    const repo = await dirtyRepo();
    const before = everything(repo);
    await reel(repo, "run", "--", "sh", "-ec", script);
    const after = everything(repo);
    if (!script.includes(REEL))
      expect((await operationsOf(repo)).map(({ command }) => command)).toEqual(["baseline", "run"]);
    repo.git("gc", "-q", "--prune=now");
    await reel(repo, "undo");
    expect(everything(repo)).toEqual(before);
    await reel(repo, "redo");
    expect(everything(repo)).toEqual(after);
    await reel(repo, "replay", "--strict");
  });

  test("records nothing for a command that changes nothing in a clean tree", async () => {
    const repo = smallRepo();
    await reel(repo, "run", "git", "status", "-s");
    expect(await operationsOf(repo)).toHaveLength(1);
  });

  test("neither saves nor removes ignored files, even if the command changes the rules", async () => {
    const repo = await dirtyRepo("echo .env >.gitignore; echo secret >.env");
    const before = everything(repo);
    await reel(repo, "run", "sh", "-c", "echo u >.gitignore");
    await reel(repo, "undo");
    expect(everything(repo)).toEqual(before);
    expect(repo.tryGit(["cat-file", "-e", repo.git("hash-object", ".env")]).code).toBe(1);
  });

  test("names each file that is too large, and leaves it alone", async () => {
    const repo = await dirtyRepo("git config reel.maxSnapshotSize 1k; seq 1000 >big");
    expect((await tryReel(repo, ["run", "sh", "-c", "echo small >big; rm u/x"])).stderr).toMatch(
      /^warning: 'big' is left out[^\n]*\n$/,
    );
    await reel(repo, "undo");
    expect([repo.read("big"), repo.read("u/x")]).toEqual(["small\n", "mine\n"]);
  });

  test("gives a private file back as private", async () => {
    const repo = await dirtyRepo("chmod 600 u/x");
    await reel(repo, "run", "rm", "u/x");
    await reel(repo, "undo");
    expect(fs.statSync(repo.path("u/x")).mode & 0o777).toBe(0o600);
  });

  test("passes streams, arguments and the exit code through", async () => {
    const repo = await dirtyRepo();
    const script = `node ${REEL} run -- sh -c 'cat; echo "$0" >&2; exit 7' "$(printf 'caf\\351')"`;
    expect(repo.spawn("bash", ["-c", script], { input: "in\0put" })).toEqual({
      code: 7,
      stdout: "in\0put",
      stderr: "caf\xe9\n",
    });
    expect(await tryReel(repo, ["run", "no-such-program"])).toMatchObject({
      code: 127,
      stderr: expect.stringContaining("not found"),
    });
  });

  test.each(["SIGTERM", "SIGINT"])("passes %s on, records what was done, and ends by it", async (signal) => {
    const repo = await dirtyRepo();
    const child = spawn("node", [REEL, "run", "sh", "-c", "rm u/x; echo ready; exec sleep 60"], {
      cwd: repo.root,
      env: repo.env,
    });
    child.stdout.once("data", () => child.kill(signal));
    expect(await new Promise((resolve) => child.on("close", (_code, ending) => resolve(ending)))).toBe(signal);
    await reel(repo, "undo");
    expect(repo.read("u/x")).toBe("mine\n");
  });
});

describe("reel snapshot", () => {
  test("is a state to rewind to; newer untracked files stay, and newer edits are saved", async () => {
    const repo = await dirtyRepo();
    const before = everything(repo);
    expect(await reel(repo, "snapshot")).toContain("reel rewind 2");
    repo.sh("git clean -fdq; git checkout -q .; echo later >d/g; echo new >new");
    expect(await reel(repo, "rewind", "2")).toContain("saved your later edits to");
    expect(everything(repo)).toEqual({ ...before, files: { ...before.files, new: "new\n" } });
    await reel(repo, "redo");
    expect(repo.read("d/g")).toBe("later\n");
  });

  test("lets the reset by git that follows it be undone whole", async () => {
    const repo = await dirtyRepo();
    const before = everything(repo);
    await reel(repo, "snapshot");
    repo.git("reset", "-q", "--hard");
    await reel(repo, "undo");
    expect(everything(repo)).toEqual(before);
  });

  test("without one, undo says that the edits were never seen, and spares the operation before", async () => {
    const repo = smallRepo();
    await reel(repo, "branch", "keep");
    repo.sh("echo lost >f; git reset -q --hard");
    expect(await reel(repo, "undo")).toContain("never saw cannot come back");
    expect(repo.git("branch", "-l", "keep")).toBe("  keep");
  });
});

describe("reel expire", () => {
  const isStored = (repo, content) =>
    repo.tryGit(["cat-file", "-e", repo.tryGit(["hash-object", "--stdin"], { input: content }).stdout.trim()]).code ===
    0;

  test("releases what only older operations need, and says so in the chain", async () => {
    const repo = smallRepo();
    repo.write({ f: "old edit\n" });
    await reel(repo, "restore", "f");
    repo.write({ f: "new edit\n" });
    await reel(repo, "restore", "f");
    const { time } = (await operationsOf(repo)).at(-1);
    await reel(repo, "expire", "--before", "now", "--dry-run");
    expect(await operationsOf(repo)).toHaveLength(3);
    await reel(
      repo,
      "expire",
      "--before",
      time.endsWith(".000Z") ? new Date(Date.parse(time) - 1).toISOString() : time,
    );
    repo.git("gc", "-q", "--prune=now");
    expect([isStored(repo, "old edit\n"), isStored(repo, "new edit\n")]).toEqual([false, true]);
    expect((await operationsOf(repo)).at(-1).steps[0].events).toMatchObject([{ type: "ContentExpired", upTo: 2 }]);
    await reel(repo, "replay", "--strict");
    await reel(repo, "undo");
    expect(repo.read("f")).toBe("new edit\n");
    expect((await tryReel(repo, ["undo"])).code).toBe(128);
  });

  test("--path releases a secret wherever it was kept, and the other files still come back", async () => {
    const repo = smallRepo();
    repo.write({ "d/key": "secret 1\n", f: "edit\n" });
    await reel(repo, "add", "-A");
    await reel(repo, "commit", "-m", "oops");
    expect((await tryReel(repo, ["expire", "--path", "d/key"])).stderr).toContain("still holds d/key");
    await reel(repo, "reset", "HEAD~");
    repo.write({ "d/key": "secret 2\n", note: "note\n" });
    await reel(repo, "run", "git", "clean", "-fq");
    await reel(repo, "expire", "--path", "d/key");
    repo.sh("rm .git/ORIG_HEAD; git reflog expire --expire-unreachable=now HEAD main; git gc -q --prune=now");
    expect([isStored(repo, "secret 1\n"), isStored(repo, "secret 2\n")]).toEqual([false, false]);
    await reel(repo, "replay", "--strict");
    await reel(repo, "undo");
    expect([repo.read("note"), repo.read("d/key")]).toEqual(["note\n", null]);
    expect(repo.git("fsck", "--strict", "--no-dangling")).toBe("");
  });
});
