import { expect } from "vitest";
import { words } from "./cases.js";
import { tryReel } from "./reel.js";

/** Runs commands that only read with git and with reel, and compares their output and exit codes. */
export async function expectSameOutput(repo, lines, options = {}) {
  for (const line of lines) {
    const [expected, actual] = [repo.tryGit(words(line), options), await tryReel(repo, words(line), options)];
    expect
      .soft(`${actual.code}\n${actual.stdout}`, `${line}\ngit: ${expected.stderr}reel: ${actual.stderr}`)
      .toBe(`${expected.code}\n${expected.stdout}`);
  }
}
