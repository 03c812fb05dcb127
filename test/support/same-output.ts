import { expect } from "vitest";
import { words } from "./cases.js";
import { tryReel, withoutCode } from "./reel.js";

/** Runs a command with git, then with reel, each of which must exit as the words state (`=> 1`, or else 0). */
export async function runBoth({ expected, actual }, stated, options = {}) {
  const [args, code] = withoutCode(stated);
  const [byGit, byReel] = [expected.tryGit(args, options), await tryReel(actual, args, options)];
  const label = `${args.join(" ")}\ngit: ${byGit.stderr}reel: ${byReel.stderr}`;
  expect.soft({ git: byGit.code, reel: byReel.code }, label).toEqual({ git: code, reel: code });
  return [byGit, byReel];
}

/** Runs commands that only read with git and with reel, and compares what `tidy` leaves of their output. */
export async function expectSameOutput(repo, lines, { tidy = (text) => text, ...options } = {}) {
  for (const line of lines) {
    const stated = Array.isArray(line) ? line : words(line);
    const [byGit, byReel] = await runBoth({ expected: repo, actual: repo }, stated, options);
    expect.soft(tidy(byReel.stdout), stated.join(" ")).toBe(tidy(byGit.stdout));
  }
}
