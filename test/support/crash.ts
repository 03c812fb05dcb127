import { ReelError } from "../../src/errors.js";
import { observeChanges } from "../../src/git/disk.js";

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
