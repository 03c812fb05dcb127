import type { ByteString } from "../../bytes.js";
import type { PutBack, Reversal } from "../../engine/api/results.js";
import { operationsInProgress } from "../../engine/in-progress.js";
import { type Meaning, readLabel } from "../../engine/operations/labels.js";
import { unlessRefused } from "../../errors.js";
import { formatDate } from "../../git/dates/format.js";
import { EntryFlag } from "../../git/index/entry.js";
import type { Oid } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import { shortRefName } from "../../git/refs/names.js";
import type { GitRepo } from "../../git/repository.js";
import { quoteForShell, quotePath } from "../../git/text/quote.js";
import { isSameVersion } from "../../git/trees/tree.js";
import { readStateFiles, STASH_LIST } from "../../history/state/state-files.js";
import { isWatched } from "../../history/watched/channel.js";
import { WorkTree } from "../../worktree/work-tree.js";
import type { Terminal } from "../terminal.js";
import { displayWidth } from "../text/columns.js";
import { plural } from "../text/paths.js";
import { describeCommand, describeMove, someOf } from "./operations.js";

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
export function describeWaiting(repo: GitRepo, { stateFiles }: PutBack): ByteString {
  const waiting = stateFiles.some((name) => name !== STASH_LIST) ? operationsInProgress(readStateFiles(repo)) : [];
  const kind = waiting.includes("rebase") ? "rebase" : waiting.find((name) => name !== "am" && name !== "bisect");
  return indented([
    kind !== undefined && `a ${kind} is now in progress; 'reel ${kind} --abort' goes back to before it`,
  ]);
}

/** Those of `paths` whose files do not match the index, and those among them that it does not hold at all. */
function differing(repo: GitRepo, paths: readonly RepoPath[]): { changed: RepoPath[]; untracked: RepoPath[] } {
  if (paths.length === 0 || repo.workTree === undefined) return { changed: [], untracked: [] };
  const index = repo.readIndex();
  const workTree = new WorkTree(repo, index);
  const differs = (path: RepoPath): boolean => {
    if (index.stagesOf(path).some(({ stage, flags }) => stage > 0 || flags & EntryFlag.skipWorktree)) return false;
    // The work is done by now. A file that cannot be read is worth the user's look too.
    return unlessRefused(() => !isSameVersion(workTree.versionAt(path), index.get(path))) ?? true;
  };
  const changed = paths.filter(differs);
  return { changed, untracked: changed.filter((path) => index.find(path) < 0) };
}

/** `reel restore` takes only tracked paths, and without the repository it is not known which those are. */
function noteOnFiles(what: string, paths: readonly RepoPath[], repo: GitRepo | undefined): ByteString {
  const { changed, untracked } = repo ? differing(repo, paths) : { changed: paths, untracked: undefined };
  const advice =
    untracked?.length === 0
      ? "'reel diff' shows what differs, and 'reel restore <path>' discards it"
      : "'reel status' shows what differs";
  return indented([changed.length > 0 && `${what}: ${someOf(changed.map((path) => quotePath(path)))}; ${advice}`]);
}

/** Editing a file is no step, so nothing takes the edit back. Give `repo` unless this was a dry run. */
export function describeUntouched({ indexPaths, files }: PutBack, repo?: GitRepo): ByteString {
  const written = new Set(files);
  const untouched = indexPaths.filter((path) => !written.has(path));
  return noteOnFiles("left as they are on disk", untouched, repo);
}

/** A file goes back to what it held before it was first overwritten, which may be an edit made after the point rewound to. */
export function describeUncommitted({ files }: PutBack, repo: GitRepo): ByteString {
  return noteOnFiles("put back with uncommitted changes", files, repo);
}

/** What the user might take an undo of this operation to have brought back, though it has not. */
export function describeLimits(undone: Reversal, repo: GitRepo, isDryRun: boolean): ByteString {
  const { origin, program, steps } = undone.recorded;
  const events = steps.flatMap((step) => step.events);
  const has = (kind: Meaning["kind"]): boolean => steps.some(({ label }) => readLabel(label)?.kind === kind);
  if (events.length > 0 && events.every(({ type }) => type === "FilesSeen"))
    return indented([`a snapshot wrote no file; 'reel rewind ${undone.operation}' returns to the files in it`]);
  if (has("sparse-checkout"))
    return indented(["the sparse patterns are not recorded and still apply; change them with 'git sparse-checkout'"]);
  const revivesRef = undone.moves.some(({ ref, from }) => from === null && /^refs\/(?:heads|remotes)\//.test(ref));
  const isGuessed = origin === "observed" && program === undefined;
  const isUnwatched = isGuessed && !isWatched(repo);
  const notes = indented([
    isUnwatched &&
      (has("reset") || has("abort")
        ? "if git also discarded edits, those that reel never saw cannot come back; 'reel run -- git ...' would have saved them, and 'reel watch' saves them from now on"
        : "if you meant to get back discarded edits, reel never saw them; 'reel watch' saves them from now on"),
    revivesRef && has("ref-deletion") && "if git also removed an upstream or a remote from the settings, set it again",
  ]);
  // Undoing a commit is meant to leave its changes in the files, and a mixed reset changed none.
  const present = isDryRun ? undefined : repo;
  const mayDiffer = isGuessed && !has("commit") && !has("special-commit") && (present !== undefined || !has("reset"));
  return notes + (mayDiffer ? describeUntouched(undone, present) : "");
}

/** An undo can reach further back than the user thinks. */
export function describeAge(time: number): ByteString {
  const seconds = Math.floor(Math.min(time, Date.now()) / 1000);
  return indented([`that was done ${formatDate({ seconds, offset: 0 }, "relative")}`]);
}

export function describeStrandedBlobs(blobs: readonly Oid[]): ByteString {
  const ids = blobs.map((oid) => oid.slice(0, 12));
  return indented([
    ids.length > 0 &&
      `git still has content that was staged and then discarded: ${someOf(ids)}; 'git show ${ids[0]}' prints ${ids.length > 1 ? "the newest" : "it"}`,
  ]);
}

/** Breaks lines between words to fit a terminal. A command stays whole, so that it can be copied. */
export function wrapNotes(text: ByteString, { isTerminal, columns }: Terminal["stdout"]): ByteString {
  if (!isTerminal) return text;
  return text.replace(/^(?! {4})[^\n]+/gm, (note) => {
    const [first = "", ...words] = note.match(/ *(?:'(?:reel|git) [^']*'[^ ]*|[^ ]+)/g) ?? [];
    const lines = [first];
    for (const word of words) {
      const line = lines.pop() ?? "";
      if (displayWidth(line + word) <= (columns || 80)) lines.push(line + word);
      else lines.push(line, word.replace(/^ +/, "    "));
    }
    return lines.join("\n");
  });
}
