import { expect } from "vitest";
import { words } from "./cases.js";
import { tryReel, withoutCode } from "./reel.js";

/** Runs commands that only read with git and with reel, and compares their output and exit codes (`=> 1`, or else 0). */
export async function expectSameOutput(repo, lines, options = {}) {
  for (const line of lines) {
    const [args, code] = withoutCode(words(line));
    const [expected, actual] = [repo.tryGit(args, options), await tryReel(repo, args, options)];
    expect.soft(expected.code, `git's exit code for ${line}\n${expected.stderr}`).toBe(code);
    expect
      .soft(`${actual.code}\n${actual.stdout}`, `${line}\ngit: ${expected.stderr}reel: ${actual.stderr}`)
      .toBe(`${expected.code}\n${expected.stdout}`);
  }
}
