import type { ByteString } from "../../bytes.js";
import { quoteForShell, quotePath } from "../../git/quote.js";
import { shortRefName } from "../../git/refs/names.js";
import { STASH_LIST } from "../../history/state-files.js";
import type { PutBack, Reversal } from "../../library/types.js";
import { describeCommand, describeMove, someOf } from "./operations.js";
import { plural } from "./paths.js";

export const DRY_RUN_OPTION = { "dry-run": { short: "n", help: "say what would change, and change nothing" } } as const;

/** As in `operation 12 (reset --hard)` or `step 12.3 (pick …)`. */
export function nameOf({ operation, step, recorded }: Reversal): ByteString {
  const label = recorded.steps.find(({ cursor }) => cursor === step)?.label;
  return step ? `step ${step} (${label})` : `operation ${operation} (${describeCommand(recorded)})`;
}

/** A line on what was put back, and one more for each thing that the user must know. */
export function describeRestored(restored: PutBack, isDryRun = false, wayBack = "reel redo"): ByteString {
  const { moves, indexPaths, files, stateFiles, settings, savedEdits, pushes } = restored;
  const paths = (list: readonly ByteString[]): ByteString => someOf(list.map((path) => quotePath(path)));
  const parts = [
    someOf(moves.map(({ ref, from, to }) => describeMove(ref, from, to))),
    indexPaths.length > 0 && `index: ${paths(indexPaths)}`,
    files.length > 0 && `${files.length > 1 ? "files" : "file"}: ${paths(files)}`,
    stateFiles.includes(STASH_LIST) && "the stash list",
    stateFiles.some((name) => name !== STASH_LIST) && "the state of the merge, pick or rebase",
    settings.length > 0 && plural(settings.length, "setting"),
  ].filter(Boolean);
  const lines = [parts.length > 0 ? parts.join("; ") : "nothing differs"];
  if (savedEdits.length > 0) {
    const names = savedEdits.map((path) => quotePath(path)).join(", ");
    lines.push(`${isDryRun ? "would save" : "saved"} your later edits to ${names}; '${wayBack}' brings them back`);
  }
  for (const { remote, updates } of pushes) {
    for (const { ref, from, to } of updates) {
      const words = ["push", `--force-with-lease=${ref}:${to ?? ""}`, remote, `${from ?? ""}:${ref}`].map(
        quoteForShell,
      );
      lines.push(
        `the remote is unchanged: on ${remote}, ${shortRefName(ref)} stays ${to === null ? "deleted" : `at ${to.slice(0, 7)}`}. To put it back:`,
      );
      lines.push(`  reel ${words.join(" ")}`);
    }
  }
  return lines.map((line) => `  ${line}\n`).join("");
}

/** What the user might take an undo of this operation to have brought back, though it has not. */
export function describeLimits({ operation: id, recorded: { origin, steps } }: Reversal): ByteString {
  const events = steps.flatMap((step) => step.events);
  if (events.length > 0 && events.every(({ type }) => type === "FilesSeen")) {
    return `  a snapshot wrote no file; 'reel rewind ${id}' returns to the files in it\n`;
  }
  if (steps.some(({ label }) => label.startsWith("sparse-checkout: "))) {
    return "  the sparse patterns are not recorded and still apply; change them with 'git sparse-checkout'\n";
  }
  if (origin !== "observed" || !steps.some(({ label }) => /^reset: |\(abort\): /.test(label))) return "";
  return "  if git also discarded edits, those that reel never saw cannot come back; 'reel run -- git ...' would have saved them\n";
}
