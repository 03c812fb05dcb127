import * as fs from "node:fs";
import { expect } from "vitest";
import { ReelError } from "../../src/errors.js";
import { observeChanges } from "../../src/system/disk.js";
import { DurableDisk } from "./power-loss.js";
import { seeded, varied } from "./random.js";
import { tryReel } from "./reel.js";

/**
 * Runs `action` as if the process died at one change to the disk: that change and every later one fail, clean-ups
 * included. `point` counts changes from 1, or picks one by its action and path. Returns whether it was reached.
 */
export async function crashAt(point, action) {
  let count = 0;
  let isDead = false;
  observeChanges((kind, path) => {
    isDead ||= typeof point === "function" ? point(kind, path) : ++count === point;
    if (isDead) throw new ReelError("io", "the process has died");
  });
  try {
    await action();
  } finally {
    observeChanges(undefined);
  }
  return isDead;
}

/** Like `crashAt`, but what was not synced is lost too. Past the last point, the power fails as the command ends. */
export async function cutPowerAt(point, repo, keepsNames, action) {
  const disk = new DurableDisk(repo.root);
  let count = 0;
  try {
    const isDead = await crashAt((kind, path) => {
      if (++count === point) return true;
      if (kind === "sync") disk.sync(path);
      return false;
    }, action);
    disk.cutPower(keepsNames);
    return isDead;
  } finally {
    disk.close();
  }
}

/** Counts the changes that `action` makes, and gives a seeded sample of them; with REEL_ALL_CRASH_POINTS set, all. */
export async function crashPoints(action, sampleSize, seed = 1) {
  let count = 0;
  await crashAt(() => void count++, action);
  const points = Array.from({ length: count }, (_, index) => index + 1);
  if (process.env.REEL_ALL_CRASH_POINTS || count <= sampleSize) return points;
  // One from each stretch, so that no phase of the command is left out.
  const random = seeded(varied(seed));
  return Array.from({ length: sampleSize }, (_, part) => Math.floor(((part + random.next()) * count) / sampleSize) + 1);
}

export function locksIn(repo) {
  return fs.readdirSync(`${repo.root}/.git`, { recursive: true }).filter((name) => name.endsWith(".lock"));
}

/** Checks that the log is whole and matches the disk, and that git finds no fault. */
export async function expectSound(repo, label) {
  const replay = await tryReel(repo, ["replay", "--strict"]);
  expect(replay.code, `${label}\n${replay.stdout}${replay.stderr}`).toBe(0);
  const fsck = repo.tryGit(["fsck", "--strict", "--no-dangling"]);
  expect(fsck.code, `${label}\n${fsck.stdout}${fsck.stderr}`).toBe(0);
}
