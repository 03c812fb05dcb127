import type { ByteString } from "../../bytes.js";
import type { Oid } from "../../git/objects/object.js";
import { quoteForShell, quotePath } from "../../git/quote.js";
import { shortRefName } from "../../git/refs/names.js";
import type { Repository } from "../../git/repository.js";
import { readStateFiles, STASH_LIST } from "../../history/state-files.js";
import type { PutBack, Reversal } from "../../library/types.js";
import { operationsInProgress } from "../../operations/in-progress.js";
import { describeCommand, describeMove, someOf } from "./operations.js";
import { plural } from "./paths.js";

export const DRY_RUN_OPTION = { "dry-run": { short: "n", help: "say what would change, and change nothing" } } as const;

/** As in `operation 12 (reset --hard)` or `step 12.3 (pick …)`. */
export function nameOf({ operation, step, recorded }: Reversal): ByteString {
  const label = recorded.steps.find(({ cursor }) => cursor === step)?.label;
  return step ? `step ${step} (${label})` : `operation ${operation} (${describeCommand(recorded)})`;
}

/** The commands that would put remotes back. Of several pushes to one ref, the first says where to, and the last from where. */
function describePushes(pushes: PutBack["pushes"]): ByteString[] {
  const net = new Map<ByteString, { remote: ByteString; ref: ByteString; from: Oid | null; to: Oid | null }>();
  for (const { remote, updates } of pushes) {
    for (const { ref, from, to } of updates) {
      const key = `${ref} ${remote}`;
      net.set(key, { remote, ref, from: (net.get(key) ?? { from }).from, to });
    }
  }
  return [...net.values()]
    .filter(({ from, to }) => from !== to)
    .flatMap(({ remote, ref, from, to }) => {
      const words = ["push", `--force-with-lease=${ref}:${to ?? ""}`, remote, `${from ?? ""}:${ref}`];
      const place = to === null ? "deleted" : `at ${to.slice(0, 7)}`;
      return [
        `the remote is unchanged by this: on ${remote}, ${shortRefName(ref)} stays ${place}. To put it back:`,
        `  reel ${words.map(quoteForShell).join(" ")}`,
      ];
    });
}

function indented(lines: readonly (ByteString | false)[]): ByteString {
  return lines.map((line) => (line ? `  ${line}\n` : "")).join("");
}

/** A line on what was put back, and one more for each thing that the user must know. A dry run names every ref. */
export function describeRestored(restored: PutBack, isDryRun = false, wayBack = "reel redo"): ByteString {
  const { recordedAs, moves, indexPaths, files, stateFiles, settings, savedEdits, strandedStashes, pushes } = restored;
  const paths = (list: readonly ByteString[]): ByteString => someOf(list.map((path) => quotePath(path)));
  const refs = moves.map(({ ref, from, to }) => describeMove(ref, from, to));
  const parts = [
    isDryRun ? refs.join(", ") : someOf(refs),
    indexPaths.length > 0 && `index: ${paths(indexPaths)}`,
    files.length > 0 && `${files.length > 1 ? "files" : "file"}: ${paths(files)}`,
    stateFiles.includes(STASH_LIST) && "the stash list",
    stateFiles.some((name) => name !== STASH_LIST && name !== "AUTO_MERGE") && "the state of the merge, pick or rebase",
    settings.length > 0 && plural(settings.length, "setting"),
  ].filter(Boolean);
  const edited = savedEdits.map((path) => quotePath(path)).join(", ");
  return indented([
    parts.length > 0 ? parts.join("; ") : `nothing differs${pushes.length > 0 ? " here" : ""}`,
    edited && `${isDryRun ? "would save" : "saved"} your later edits to ${edited}; '${wayBack}' brings them back`,
    edited && !isDryRun && `after other work, 'reel restore --from-op ${recordedAs} -- <path>' still does`,
    ...strandedStashes.map(
      (stash) =>
        `a stash ${isDryRun ? "would go" : "is gone"} whose changes are not all in the files; 'reel stash apply ${stash.slice(0, 12)}' brings them into files without edits`,
    ),
    ...describePushes(pushes),
  ]);
}

/** Going back can lead into the middle of a rebase or merge, which the user may not expect. */
export function describeWaiting(repo: Repository, { stateFiles }: PutBack): ByteString {
  const waiting = stateFiles.some((name) => name !== STASH_LIST) ? operationsInProgress(readStateFiles(repo)) : [];
  const kind = waiting.includes("rebase") ? "rebase" : waiting.find((name) => name !== "am" && name !== "bisect");
  return indented([
    kind !== undefined && `a ${kind} is now in progress; 'reel ${kind} --abort' goes back to before it`,
  ]);
}

/** Editing a file is no step, so nothing takes the edit back. */
export function describeUntouched({ indexPaths, files }: PutBack): ByteString {
  const written = new Set(files);
  const untouched = indexPaths.filter((path) => !written.has(path)).map((path) => quotePath(path));
  return indented([
    untouched.length > 0 &&
      `left as they are on disk: ${someOf(untouched)}; 'reel diff' shows what differs, and 'reel restore <path>' discards it`,
  ]);
}

/** What the user might take an undo of this operation to have brought back, though it has not. */
export function describeLimits(undone: Reversal): ByteString {
  const { origin, steps } = undone.recorded;
  const events = steps.flatMap((step) => step.events);
  const tells = (pattern: RegExp): boolean => steps.some(({ label }) => pattern.test(label));
  if (events.length > 0 && events.every(({ type }) => type === "FilesSeen"))
    return indented([`a snapshot wrote no file; 'reel rewind ${undone.operation}' returns to the files in it`]);
  if (tells(/^sparse-checkout: /))
    return indented(["the sparse patterns are not recorded and still apply; change them with 'git sparse-checkout'"]);
  const revivesRef = undone.moves.some(({ ref, from }) => from === null && /^refs\/(?:heads|remotes)\//.test(ref));
  const notes = indented([
    origin === "observed" &&
      tells(/^reset: |\(abort\): /) &&
      "if git also discarded edits, those that reel never saw cannot come back; 'reel run -- git ...' would have saved them",
    revivesRef &&
      tells(/^(?:branch:|update-ref:|changes:.*) deleted/) &&
      "if git also removed an upstream or a remote from the settings, set it again",
  ]);
  return notes + (origin === "observed" && !tells(/^(?:commit|reset)\b/) ? describeUntouched(undone) : "");
}
