import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { runChild, shellCommand, startChild } from "../../src/system/children/children.js";
import { startConversation } from "../../src/system/children/named-pipes.js";
import { REEL, reel, smallRepo, smallTwins, tryReel } from "../support/reel.js";
import { Scratch } from "../support/scratch.js";

// Opening a stream again fails on a socket, starts over in a file, and hangs on a named pipe whose writer has left.
const REOPENS = "read first; echo $first; cat /dev/stdin >/dev/stdout; echo one >&2; echo two >/dev/stderr; exit 3";

function listening(repo = new Scratch()) {
  const heard = [];
  return { environment: { ...repo.environment(), onProgramOutput: (data) => heard.push(data) }, heard };
}

test("a program that is run to its end can open each of its streams by name", () => {
  const { environment, heard } = listening();
  const { code, output } = runChild(environment, shellCommand(REOPENS), {
    input: Buffer.from("a\nb\n"),
    output: "capture",
  });
  expect([code, String(output), heard.join("")]).toEqual([3, "a\nb\n", "one\ntwo\n"]);
});

test("so can one that runs alongside", async () => {
  const { environment, heard } = listening();
  const child = startChild(environment, shellCommand(REOPENS), { input: "pipe", output: "capture" });
  child.input.end("a\nb\n");
  const [output, { code }] = await Promise.all([text(child.output), child.ended]);
  expect([code, output, heard.join("")]).toEqual([3, "a\nb\n", "one\ntwo\n"]);
});

test.each(["/tmp", "/dev/null/absent"])("so can one in a conversation, with TMPDIR at %s", async (TMPDIR) => {
  const repo = new Scratch();
  repo.env.TMPDIR = TMPDIR;
  const { environment, heard } = listening(repo);
  const command = shellCommand("exec </dev/stdin >/dev/stdout; echo ready; cat; echo done >/dev/stderr");
  const child = startConversation(environment, command, { signal: undefined });
  await once(child.output, "readable");
  child.input.end("a\n");
  const [output, { code }] = await Promise.all([text(child.output), child.ended]);
  expect([code, output, heard.join("")]).toEqual([0, "ready\na\n", "done\n"]);
});

test("large input passes whole, and need not be read", () => {
  const { environment, heard } = listening();
  const input = Buffer.alloc(8 << 20, "\0\xffabc", "latin1");
  expect(runChild(environment, ["cat"], { input, output: "capture" }).output.equals(input)).toBe(true);
  expect(runChild(environment, ["true"], { input, output: "capture" }).code).toBe(0);
  expect(heard).toEqual([]);
});

test("a missing program and a killed one are told apart from one that fails", async () => {
  const { environment, heard } = listening();
  expect(runChild(environment, ["no-such-program"])).toMatchObject({ code: 127, failure: "ENOENT" });
  expect(await startChild(environment, ["./no-such-program"]).ended).toEqual({ code: 127, failure: "ENOENT" });
  expect(runChild(environment, shellCommand("kill -9 $$"))).toMatchObject({ code: 137, signal: "SIGKILL" });
  expect(heard).toEqual([]);
});

test("an abort reaches the program itself, even before it has started", async () => {
  const controller = new AbortController();
  const options = { input: "pipe", output: "capture", signal: controller.signal };
  const child = startChild(listening().environment, ["sleep", "100"], options);
  controller.abort();
  expect(await child.ended).toEqual({ code: 143, signal: "SIGTERM" });
});

test("a daemon that keeps standard error open does not hold up its parent's answer", async () => {
  const command = shellCommand("sleep 100 >/dev/null & echo $!");
  const child = startChild(listening().environment, command, { input: "pipe", output: "capture" });
  const [pid, ending] = await Promise.all([text(child.output), child.ended]);
  process.kill(Number(pid));
  expect(ending.code).toBe(0);
});

test("a directory, word or variable that is not UTF-8 reaches the program", () => {
  const repo = new Scratch();
  repo.write({ "d\xff/f": "found " });
  const { output } = runChild(repo.environment(), shellCommand('cat f; echo "$V"', ["\xfd"]), {
    cwd: `${repo.root}/d\xff`,
    variables: { V: "\xfe" },
    output: "capture",
  });
  expect(output.toString("latin1")).toBe("found \xfe \xfd\n");
});

test("a filter that opens /dev/stdin encodes what is staged", async () => {
  const twins = smallTwins("git config filter.code.clean 'base64 /dev/stdin'; echo 's filter=code' >.gitattributes");
  twins.write({ s: "plain\n" });
  await twins.run(["add", "s"]);
  expect(twins.actual.git("cat-file", "-p", ":s")).toBe("cGxhaW4K");
});

test("a filter that the system cannot start stages nothing, even if it is not required", async () => {
  const repo = smallRepo();
  const tooLong = `base64 #${"x".repeat(2 << 20)}`;
  repo.write({ ".gitattributes": "s filter=code\n", s: "plain\n" });
  const { code, stderr } = await tryReel(repo, ["-c", `filter.code.clean=${tooLong}`, "add", "s"]);
  expect([code, stderr.includes("E2BIG"), repo.git("ls-files", "s")]).toEqual([128, true, ""]);
});

test("a pre-push hook that reads /dev/stdin stops the push", async () => {
  const repo = smallRepo();
  repo.write({ ".git/hooks/pre-push": "#!/bin/sh\n! grep -q refs/heads/main /dev/stdin\n" });
  repo.sh("chmod +x .git/hooks/pre-push; git init -q --bare ../remote");
  expect((await tryReel(repo, ["push", "../remote", "main"])).code).toBe(1);
  expect(repo.git("-C", "../remote", "for-each-ref")).toBe("");
});

test("a hook can use Git's helpers", async () => {
  const repo = smallRepo();
  repo.write({ ".git/hooks/pre-commit": '#!/bin/sh\n. git-sh-setup\necho "$GIT_EXEC_PATH" >../seen\n' });
  repo.sh("chmod +x .git/hooks/pre-commit");
  await reel(repo, "commit", "--allow-empty", "-m", "x");
  expect(repo.read("../seen")).toBe(`${repo.git("--exec-path")}\n`);
});

test("GIT_EXEC_PATH is obeyed, and PATH is left alone where there is no git", () => {
  const seenWith = (variables) => {
    const command = shellCommand('printf %s "$GIT_EXEC_PATH $PATH"');
    return String(runChild({ ...new Scratch().environment(), variables }, command, { output: "capture" }).output);
  };
  expect(seenWith({ PATH: "/nowhere", GIT_EXEC_PATH: "/chosen" })).toBe("/chosen /chosen:/nowhere");
  expect(seenWith({ PATH: "/nowhere" })).toBe(" /nowhere");
});

/** Commits in a process group of its own, which the editor signals as a terminal would. */
async function commitWithEditor(script) {
  const repo = smallRepo();
  repo.write({ "../editor": `#!/bin/sh\n${script}\necho edited >"$1"\n` });
  repo.sh("chmod +x ../editor");
  const env = { ...repo.env, GIT_EDITOR: "../editor" };
  const options = { cwd: repo.root, env, detached: true, stdio: "ignore" };
  const [code] = await once(spawn(process.execPath, [REEL, "commit", "--allow-empty"], options), "exit");
  return [code, repo.git("log", "-1", "--format=%s")];
}

test("Ctrl-C and Ctrl-\\ belong to a running editor", async () => {
  expect(await commitWithEditor("trap : INT QUIT; kill -INT 0; kill -QUIT 0")).toEqual([0, "edited"]);
  expect(await commitWithEditor("kill -INT 0")).toEqual([130, "second"]);
});

test("a merge driver that is killed below its shell is an error, not a conflict", async () => {
  const repo = smallRepo();
  repo.sh(`git switch -qc side HEAD~; echo side >f; git commit -qam side; echo 'f merge=dies' >.gitattributes
    git config merge.dies.driver ': >%A; exit 137'`);
  const { code, stderr } = repo.spawn(process.execPath, [REEL, "merge", "main"]);
  expect(stderr).toContain("did not finish: status 137");
  expect([code === 0, repo.read("f")]).toEqual([false, "side\n"]);
});
