import { join } from "node:path";
import { cloneRepository, initRepository, openRepository, ReelError } from "git-reel";
import { expect, test } from "vitest";
import { smallRepo } from "../support/reel.js";
import { numberedLines, Scratch } from "../support/scratch.js";

const open = (scratch, options) => openRepository(scratch.root, { env: scratch.env, ...options });
const codeOf = (promise) => promise.then(undefined, (error) => error instanceof ReelError && error.code);

test("a new repository takes commits that git reads, under any name, and undo takes them back", async () => {
  const scratch = new Scratch();
  await using repo = await initRepository(scratch.root, { env: scratch.env, initialBranch: "main" });
  scratch.write({ "caf\xc3\xa9": numberedLines(20), "caf\xe9": "not UTF-8\n", ".gitignore": "*.log\n", "a.log": "" });

  expect((await repo.status()).untracked).toEqual([".gitignore", "café", "caf\udce9"]);
  expect(await repo.add(["café", "caf\udce9", "a.log"])).toMatchObject({ skipped: ["a.log"], ignored: ["a.log"] });
  const first = await repo.commit("Grüße");
  expect(await repo.commit("nothing")).toBe(null);
  expect(scratch.git("log", "--format=%H %s")).toBe(`${first} Gr\xc3\xbc\xc3\x9fe`);
  expect(await repo.log()).toMatchObject([{ id: first, message: "Grüße\n", author: { time: new Date(17e11) } }]);

  scratch.sh("git mv café moved; git commit -qm move");
  expect(await repo.diff("HEAD~", "HEAD")).toEqual([{ kind: "renamed", from: "café", path: "moved", similarity: 100 }]);
  scratch.write({ moved: "precious\n" });
  await repo.reset("HEAD~", { mode: "hard" });
  expect(await repo.undo()).toMatchObject({ refs: ["refs/heads/main"], files: ["café", "moved"] });
  expect(scratch.read("moved")).toBe("precious\n");
  await repo.redo();
  expect([await repo.resolve("HEAD"), (await repo.replay()).unrecorded]).toEqual([first, []]);
});

test.each([
  ["merge", (repo) => repo.merge("main"), 2],
  ["cherry-pick", (repo) => repo.cherryPick(["main"]), 1],
  ["rebase", (repo) => repo.rebase("main"), 1],
])("a conflict in a %s is a result, which can be given up or resolved", async (_name, start, parents) => {
  const scratch = smallRepo();
  await using repo = await open(scratch);
  await repo.createBranch("side", "HEAD~");
  await repo.switch("side");
  const side = scratch.commit("side", { f: "side\n" });

  expect(await start(repo)).toMatchObject({ status: "conflict", conflicts: ["f"] });
  expect(await repo.resume("abort")).toEqual({ status: "done", head: side, conflicts: [] });
  await start(repo);
  scratch.write({ f: "both\n" });
  await repo.add(["f"]);

  expect(await repo.resume("continue")).toEqual({
    status: "done",
    head: scratch.git("rev-parse", "side"),
    conflicts: [],
  });
  expect([(await repo.log())[0].parents.length, scratch.git("show", "side:f")]).toEqual([parents, "both"]);
});

test("failures have codes, long work reports and can be stopped, and a closed repository refuses", async () => {
  const scratch = smallRepo();
  scratch.sh("git switch -qc side HEAD~; for n in 1 2; do echo $n >n$n; git add .; git commit -qm $n; done");
  const [repo, head, stop] = [await open(scratch), scratch.git("rev-parse", "HEAD"), new AbortController()];

  expect(await codeOf(openRepository(scratch.home))).toBe("not-a-repository");
  expect(await codeOf(repo.resolve("nowhere"))).toBe("unknown-revision");
  expect(await codeOf(repo.deleteBranch("main"))).toBe("not-merged");
  expect(await codeOf(repo.rebase("main", { signal: stop.signal, onProgress: () => stop.abort() }))).toBe("aborted");
  expect([scratch.git("rev-parse", "HEAD"), scratch.git("status", "--short")]).toEqual([head, ""]);
  await repo.close();
  expect(await codeOf(repo.status())).toBe("invalid-argument");
});

test("notices come in Unicode, a listener may make calls, and an undo names the edits that it saved", async () => {
  const scratch = smallRepo();
  scratch.sh("git switch -qc café HEAD~; echo n >n; git add n; git commit -qm n");
  await using repo = await open(scratch);
  const heard = [];
  const onNotice = async (notice) => heard.push([notice, (await repo.status()).branch]);

  await repo.rebase("main", { exec: ["true ü"], onNotice });
  scratch.write({ f: "later\n" });
  const undone = await repo.undo();

  expect(heard).toEqual([
    [{ kind: "executing", command: "true ü" }, "café"],
    [{ kind: "rebased", ref: "refs/heads/café", updatedRefs: [] }, "café"],
  ]);
  expect(undone).toMatchObject({ savedEdits: ["f"], recorded: { command: "rebase", args: ["--exec=true ü", "main"] } });
});

test("arguments that contradict each other, or are slips, are refused with nothing recorded", async () => {
  const scratch = smallRepo();
  await using repo = await open(scratch);
  await repo.createBranch("side");
  const before = await repo.replay();
  const calls = [
    repo.add([], { all: true, update: true }),
    repo.add(["f"], { chmod: "x" }),
    repo.commit("m", { all: true, paths: ["f"] }),
    repo.commit("m", { reuseMessage: "HEAD" }),
    repo.restore(["f"], { source: "HEAD", side: "ours" }),
    repo.commit(
      "m",
      new (class {
        author = "Zoë <z@example.com>";
      })(),
    ),
    repo.createTag("t", { message: "a\0b" }),
    repo.switch("side", { orphan: "empty" }),
    repo.switch("side", { create: "new", detach: true }),
    repo.cherryPick(["side"], { fastForward: true, signoff: true }),
    repo.revert(["side"], { mainline: 0 }),
    repo.rebase("side", { root: true }),
    repo.rebase("side", { exec: [" "] }),
    repo.fetch(".", { depth: 0 }),
    repo.fetch(".", { all: true }),
    repo.rewind(new Date(Number.NaN)),
    repo.push(undefined, ["main"]),
    repo.commit("m", { foldInto: { kind: "amend", revision: "HEAD" } }),
    repo.restore(["f"], { worktree: false }),
    repo.reset("side", { mode: "hrad" }),
    repo.reset("HEAD~", { paths: [] }),
    repo.reset("HEAD~", "hard"),
    repo.resume("contine"),
    repo.clean([]),
    repo.clean(undefined, { dryrun: true }),
    repo.push(".", ["main"], { force: "false" }),
    repo.add("f"),
    repo.deleteBranches("side"),
    repo.commit(null),
    repo.steps({ after: 1 }).next(),
    openRepository(scratch.root, { config: { core: { abbrev: "9" } } }),
    cloneRepository(scratch.root, join(scratch.home, "clone"), { env: scratch.env, depth: -1 }),
  ];

  expect(await Promise.all(calls.map(codeOf))).toEqual(calls.map(() => "invalid-argument"));
  expect(await repo.replay()).toEqual(before);
});

test("a listener that fails is reported, and the call is made whole", async () => {
  const scratch = smallRepo();
  const messages = [];
  await using repo = await open(scratch, { onMessage: (text) => messages.push(text) });

  await repo.switch("HEAD~", { detach: true, onProgress: () => JSON.parse("") });
  await repo.commit("m", { allowEmpty: true, onNotice: () => Promise.reject("late") });

  expect([scratch.read("f"), scratch.git("status", "--short")]).toEqual(["one\n", ""]);
  expect([messages[0], messages.at(-1)]).toEqual([
    expect.stringContaining("failed: SyntaxError"),
    "a listener failed: late",
  ]);
});

test("an autostash that conflicts shows in the outcome, and a request to stop during a hook is heard", async () => {
  const scratch = smallRepo();
  scratch.sh("git switch -qc side HEAD~; echo mine >f");
  await using repo = await open(scratch);
  expect(await repo.merge("main", { autostash: true })).toMatchObject({ status: "done", conflicts: ["f"] });

  await repo.add(["f"]);
  scratch.sh("mkdir -p .git/hooks; printf '#!/bin/sh\\nsleep 0.3' >.git/hooks/pre-commit; chmod +x .git/hooks/*");
  expect(await codeOf(repo.commit("m", { signal: AbortSignal.timeout(200) }))).toBe("aborted");
  expect(scratch.git("log", "-1", "--format=%s")).toBe("second");
});

test("a message is stored exactly, and in the configured encoding", async () => {
  const scratch = smallRepo();
  await using repo = await open(scratch, { config: { "i18n.commitEncoding": "latin1", "commit.cleanup": undefined } });
  const bytes = Buffer.from("bytes");
  const made = [
    repo.commit("café\n", { allowEmpty: true, cleanup: "verbatim", author: "Zoë <z@example.com>" }),
    repo.commit(bytes, { allowEmpty: true, cleanup: "verbatim" }),
  ];
  bytes.fill("x");
  await Promise.all(made);
  expect((await repo.log("HEAD", { limit: 2 })).map(({ message }) => message)).toEqual(["bytes", "café\n"]);
  await repo.switch("HEAD~3", { create: "side" });
  await repo.merge("main", { fastForward: "never", message: "é" });
  expect([(await repo.log())[0].message, (await repo.log("main~"))[0].author.name]).toEqual(["é\n", "Zoë"]);
});

test("a clone fetches and pushes, and a refused push is a result", async () => {
  const origin = smallRepo();
  await using repo = await cloneRepository(origin.root, join(origin.home, "clone"), { env: origin.env });
  const [from, to] = [origin.git("rev-parse", "HEAD"), origin.commit("third", { n: "n\n" })];

  expect(await repo.fetch()).toEqual([{ ref: "refs/remotes/origin/main", from, to, refusal: null }]);
  expect(await repo.push("origin", ["main:copy"])).toEqual([
    { ref: "refs/heads/copy", from: null, to: from, refusal: null },
  ]);
  expect(await repo.push("origin", ["main"])).toMatchObject([{ refusal: expect.stringContaining("fast-forward") }]);
});

test("the log is read whole across pages and from any cursor, while the reader itself works", async () => {
  const scratch = smallRepo();
  await using repo = await open(scratch);
  await repo.createBranch("start");
  const lines = Array.from({ length: 1100 }, (_, n) => `${scratch.env.GIT_AUTHOR_DATE}\tcommit: ${n}`);
  const ids = scratch.git("rev-list", "HEAD").split("\n");
  const entries = lines.map((line, n) => `${ids[n % 2]} ${ids[(n + 1) % 2]} A <a@example.com> ${line}\n`);
  scratch.write({ ".git/logs/refs/heads/start": scratch.read(".git/logs/refs/heads/start") + entries.join("") });

  const cursors = [];
  for await (const { cursor } of repo.steps()) if (cursors.push(cursor) === 1) await repo.createBranch("meanwhile");
  const rest = [];
  for await (const { cursor } of repo.steps({ after: cursors[1049] })) rest.push(cursor);

  expect([cursors.length, new Set(cursors).size]).toEqual([1103, 1103]);
  expect(rest).toEqual(cursors.slice(1050));
  expect(await codeOf(repo.steps({ after: "9999.1" }).next())).toBe("not-found");
});
