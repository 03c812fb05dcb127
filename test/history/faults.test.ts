// Faults that need real processes or a failing disk. REEL_TEST_CASES sets the number of signals sent.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { observeChanges } from "../../src/system/disk.js";
import { words } from "../support/cases.js";
import { crashPoints, expectSound, locksIn } from "../support/crash.js";
import { caseCount, seeded, varied } from "../support/random.js";
import { copyOf, filesOf, operationsOf, projectionsOf, REEL, reel, smallRepo, tryReel } from "../support/reel.js";

const SIGNALS = caseCount(4);
const everything = (repo) => ({ ...projectionsOf(repo), files: filesOf(repo) });
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

function start(repo, program, args) {
  const child = spawn(program, args, { cwd: repo.root, env: repo.env, stdio: ["ignore", "ignore", "pipe"] });
  let stderr = "";
  child.stderr.on("data", (data) => (stderr += data));
  const ended = new Promise((resolve) => child.on("close", (code, signal) => resolve({ code, signal, stderr })));
  return { child, ended };
}

/** A repository with an unsaved edit, and its states before and after `line`, which goes to the branch `other`. */
async function prepare(line, script = ":") {
  const original = smallRepo();
  original.sh(`git switch -qc other; git rm -qr e; echo 3 >f; echo z >z; ${script}; git add .; git commit -qm o
    git switch -q main; echo edit >d/g`);
  await reel(original, "ops");
  const finished = copyOf(original);
  await reel(finished, ...words(line));
  return { original, states: [everything(original), everything(finished)] };
}

/** The next command must find one of `states`, and undo must lead from the second back to the first. */
async function expectRecovery(repo, states, label) {
  expect(await tryReel(repo, ["status"]), label).toMatchObject({ code: 0, stderr: "" });
  expect(states, label).toContainEqual(everything(repo));
  expect(locksIn(repo), label).toEqual([]);
  await expectSound(repo, label);
  await tryReel(repo, ["undo"]);
  expect(everything(repo), label).toEqual(states[0]);
}

function systemError(code, text) {
  return Object.assign(new Error(`${code}: ${text}, write`), { code });
}

async function withFault(fault, action) {
  observeChanges(fault);
  try {
    return await action();
  } finally {
    observeChanges(undefined);
  }
}

test("kill -9 and Ctrl-C at random times lose nothing", async () => {
  const line = "reset --hard other";
  const { original, states } = await prepare(line, "mkdir n; for n in {1..150}; do echo $n >n/$n; done");
  const random = seeded(varied(7));
  let interrupted = 0;
  for (let round = 0; round < SIGNALS; round++) {
    const [repo, signal] = [copyOf(original), round % 2 ? "SIGINT" : "SIGKILL"];
    const { child, ended } = start(repo, process.execPath, [REEL, ...words(line)]);
    // Most of a short run is Node's start, so the clock runs from a sign of work.
    const sign = random.pick([".git/reel/locks/list", ".git/reel/locks/list", ".git/index.lock", "n/1"]);
    while (child.exitCode === null && !existsSync(repo.path(sign))) await pause(1);
    await pause(round < 2 ? 0 : random.below(20));
    child.kill(signal);
    if ((await ended).signal === signal) interrupted++;
    await expectRecovery(repo, states, `${signal} in round ${round}`);
  }
  expect(interrupted).toBeGreaterThan(0);
}, 1_200_000);

test.each(["reset --hard other", "commit -am x"])(
  "a disk that fills during `%s` loses nothing",
  async (line) => {
    const { original, states } = await prepare(line);
    const counted = copyOf(original);
    for (const point of await crashPoints(() => reel(counted, ...words(line)), 4)) {
      const repo = copyOf(original);
      let count = 0;
      const isFull = (action) => {
        if (++count < point || action === "remove" || action === "rename") return;
        throw systemError("ENOSPC", "No space left on device");
      };
      // A second command, while the disk is still full, must not make things worse.
      for (const args of [words(line), ["ops"]]) {
        const { code, stderr } = await withFault(isFull, () => tryReel(repo, args));
        if (code !== 0) expect(stderr, `full at write ${point}`).toContain("No space left");
      }
      await expectRecovery(repo, states, `full at write ${point}`);
    }
  },
  1_200_000,
);

test("a real limit on file size is named, and the checkout is finished once it is lifted", async () => {
  const { original: repo, states } = await prepare("checkout other", "seq 100000 >big");
  for (const limit of [0, 64]) {
    const limited = ["-c", `ulimit -f ${limit}; exec "$@"`, "-", process.execPath, REEL, "checkout", "other"];
    const { code, stderr } = await start(repo, "bash", limited).ended;
    expect([code, stderr]).toEqual([128, expect.stringMatching(/file too large/i)]);
    expect(stderr).not.toContain("damaged");
  }
  expect(existsSync(repo.path("big"))).toBe(false);
  await expectRecovery(repo, states, "ulimit");
});

test("a file that cannot be written is named; it is tried once more, and then shows as deleted", async () => {
  const { original, states } = await prepare("checkout other");
  const isDenied = (action, path) => {
    if (action === "write" && path.endsWith("/repo/f")) throw systemError("EACCES", "permission denied");
  };
  for (const persists of [false, true]) {
    const repo = copyOf(original);
    const failed = await withFault(isDenied, () => tryReel(repo, ["checkout", "other"]));
    expect(failed).toMatchObject({ code: 128, stderr: expect.stringMatching(/\/f': permission denied/) });
    expect(repo.read("z")).toBe("z\n");
    if (persists) {
      const status = await withFault(isDenied, () => tryReel(repo, ["status", "-s"]));
      expect(status).toMatchObject({ code: 0, stdout: " M d/g\n D f\n", stderr: expect.stringContaining("denied") });
      repo.git("restore", "f");
    }
    await expectRecovery(repo, states, `persists: ${persists}`);
  }
});

test("a checkout waits for a full work tree to have room, however many commands run meanwhile", async () => {
  const { original: repo, states } = await prepare("checkout other");
  const isFull = (action, path) => {
    if (action === "write" && path.endsWith("/repo/z")) throw systemError("ENOSPC", "no space left on device");
  };
  for (const line of ["checkout other", "status", "commit -am x"]) {
    expect((await withFault(isFull, () => tryReel(repo, words(line)))).stderr).toContain("no space left");
  }
  await expectRecovery(repo, states, "room again");
});

test("eight reels and git race on one branch: no update is lost, and the chain does not fork", async () => {
  const repo = smallRepo();
  repo.git("config", "reel.lockTimeout", "60000");
  const rounds = Math.ceil(SIGNALS / 4);
  const racers = [..."12345678"].map((name) => [`reel${name}`, process.execPath, REEL]).concat([["git", "git"]]);
  const names = [];
  const race = async ([racer, program, ...first]) => {
    for (let round = 0; round < (racer === "git" ? 6 * rounds : rounds); round++) {
      const name = `${racer}-${round}`;
      names.push(name);
      repo.write({ [name]: name });
      for (const args of [
        ["add", name],
        ["commit", "-m", name, name],
      ]) {
        for (;;) {
          const { code, stderr } = await start(repo, program, [...first, ...args]).ended;
          if (racer === "git") await pause(100);
          if (code === 0) break;
          expect(stderr, name).toMatch(/\.lock|cannot lock ref|keeps changing/);
        }
      }
    }
  };
  const failures = (await Promise.allSettled(racers.map(race))).filter(({ status }) => status === "rejected");
  expect(failures).toEqual([]);
  expect(repo.git("log", "--format=%s").split("\n").sort()).toEqual([...names, "first", "second"].sort());
  expect(repo.git("ls-tree", "--name-only", "HEAD").split("\n").sort()).toEqual([...names, "d", "e", "f"].sort());
  expect(repo.git("status", "-s")).toBe("");
  const commits = (await operationsOf(repo)).filter(({ origin, command }) => origin === "reel" && command === "commit");
  expect(commits).toHaveLength(8 * rounds);
  expect(locksIn(repo)).toEqual([]);
  await expectSound(repo, "race");
}, 1_200_000);
