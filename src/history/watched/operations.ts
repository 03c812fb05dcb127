// Combines the operations inferred from refs and the index with the changes of files that watching saw.
import type { ByteString } from "../../bytes.js";
import type { Oid } from "../../git/objects/object.js";
import type { ObjectStore } from "../../git/objects/store.js";
import { ancestorsOf, isInside, parentOf, type RepoPath } from "../../git/paths.js";
import { isSameVersion } from "../../git/trees/tree.js";
import { lstat } from "../../system/disk.js";
import type { WorkTree } from "../../worktree/work-tree.js";
import type { FileWrite } from "../../worktree/write/file-plan.js";
import { filesWritten, netWrites } from "../files/images.js";
import type { History } from "../locked-history.js";
import { operationHeader } from "../log/header.js";
import type { NewOperation, Step } from "../log/records.js";
import type { ObservedOperation } from "../observe/grouping.js";
import { observedHeader } from "../observe/observe.js";
import { stashesDroppedBy } from "../state/stashes.js";
import { type FileChange, losses, madeByGit, withDestinations } from "./attribution.js";
import { canMake, type GitCommand, Reach, reachOfCommand, removesUntracked } from "./git-commands.js";

interface Findings {
  readonly observed: readonly ObservedOperation[];
  readonly changes: readonly FileChange[];
  /** The command that called the hook before all this. */
  readonly command: GitCommand | undefined;
  /** The paths whose index entries have changed. */
  readonly staged: ReadonlySet<RepoPath>;
  /** Whether the log's newest operation is unfinished, so that the first steps found here are added to it. */
  readonly continues: boolean;
  /** Is told of each saved file that an event will name. */
  readonly keep: (oid: Oid) => void;
}

interface Operations {
  readonly operations: NewOperation[];
  /** The positions in `operations` of the git command and of the lost files; -1 where there is none. */
  readonly commandAt: number;
  readonly lossAt: number;
}

/** The observed operations that write files. */
const WRITERS = ["reset", "checkout", "merge", "rebase", "pull", "stash", "cherry-pick", "revert", "am"];

export function operationsFor(history: History, workTree: WorkTree, findings: Findings): Operations {
  const { objects } = history.repo;
  const { observed, command, staged, continues, keep } = findings;
  let { changes } = findings;
  const take = (writes: FileWrite[]): FileWrite[] => {
    const written = new Map(writes.map(({ path, after }) => [path, after]));
    // A file that has changed again since it was written is still to be accounted for.
    changes = changes.flatMap((change) => {
      const before = written.get(change.path);
      if (before === undefined) return [change];
      return isSameVersion(before, change.after) ? [] : [{ ...change, before, wasDiscarded: false }];
    });
    for (const { before, after } of writes)
      for (const content of [before, after]) if (content?.isRaw) keep(content.oid);
    return writes;
  };
  const operations: NewOperation[] = [];

  const ownCount = command
    ? observed.findLastIndex((operation) => canMake(command, operation.command, dropsStash(operation))) + 1
    : 0;
  if (command) {
    const own = observed.slice(0, ownCount);
    const powers = { reach: reachOfCommand(command), removesUntracked: removesUntracked(command), staged };
    const [name = "", ...args] = command.words;
    const writes = take(madeByGit(workTree, changes, powers));
    const steps = withWrites(
      objects,
      own.flatMap((operation) => operation.steps),
      writes,
      `${name}: files changed`,
    );
    const header = {
      ...operationHeader(history.repo, "observed", name, args, own[0]?.who),
      time: command.time,
      program: command.program,
    };
    if (steps.length > 0) operations.push({ header: continues ? undefined : header, steps });
  }
  const commandAt = operations.length - 1;

  const others = observed.slice(ownCount);
  const [only, another] = others.filter(({ command, steps }) => WRITERS.includes(command) || steps.some(changesIndex));
  for (const operation of others) {
    let { steps } = operation;
    const guessed = netWrites(
      objects,
      steps.flatMap(({ events }) => events),
    );
    if (operation === only && !another) {
      // No hook call came first, so only a file that now matches the index can be counted as git's work.
      const settled = changes.filter(({ isEdited }) => !isEdited);
      const made = WRITERS.includes(operation.command)
        ? madeByGit(workTree, settled, { reach: Reach.indexedFiles, removesUntracked: false, staged })
        : withDestinations(
            settled.filter(({ path, after }) => !after && staged.has(path)),
            settled,
          );
      const writes = [...new Map([...guessed, ...take(made)].map((write) => [write.path, write])).values()];
      if (made.length > 0) steps = withWrites(objects, steps, writes, operation.command);
    }
    const paths = new Set(guessed.map(({ path }) => path));
    changes = changes.filter(({ path }) => !paths.has(path));
    const isContinued = continues && !command && operations.length === 0 && steps.every(isOnlyStateFiles);
    operations.push({
      header: isContinued ? undefined : observedHeader(history.repo, { ...operation, rivals: undefined }),
      steps,
    });
  }

  const lost = take(losses(workTree, changes));
  if (lost.length === 0) return { operations, commandAt, lossAt: -1 };
  const { command: verb, files } = describeLosses(lost);
  const goesOn = continues && !command && operations.length === 0;
  const loss = {
    header: goesOn ? undefined : operationHeader(history.repo, "observed", verb, []),
    steps: [{ label: `${verb} ${files}`, events: filesWritten(objects, lost) }],
  };
  const lostAt = timeOfLosses(workTree, lost);
  const later = others.filter(({ atMs }) => atMs !== undefined && atMs > lostAt).length;
  const lossAt = operations.length - later;
  operations.splice(lossAt, 0, loss);
  return { operations, commandAt, lossAt };
}

function dropsStash({ steps }: ObservedOperation): boolean {
  return steps.some(({ events }) => stashesDroppedBy(events).length > 0);
}

function changesIndex({ events }: Step): boolean {
  return events.some(({ type }) => type === "IndexChanged");
}

function isOnlyStateFiles({ events }: Step): boolean {
  return events.every(({ type }) => type === "StateFileChanged");
}

/**
 * Makes the steps' net effect on the files exactly `writes`. Observation's guesses at what each step wrote stay as
 * the states in between, so that a rewind into a rebase still finds the right files.
 */
function withWrites(
  objects: ObjectStore,
  steps: readonly Step[],
  writes: readonly FileWrite[],
  label: ByteString,
): Step[] {
  const all = steps.length > 0 ? steps : [{ label, events: [] }];
  const guesses = all.map(({ events }) => new Map(netWrites(objects, events).map((write) => [write.path, write])));
  const exact = new Map(writes.map((write) => [write.path, write]));
  for (const path of new Set([...exact.keys(), ...guesses.flatMap((guess) => [...guess.keys()])])) {
    const [write, holders] = [exact.get(path), guesses.filter((guess) => guess.has(path))];
    const [first = guesses.at(-1), last = first] = [holders[0], holders.at(-1)];
    if (write) {
      first?.set(path, { ...(first.get(path) ?? write), before: write.before });
      last?.set(path, { ...(last.get(path) ?? write), after: write.after });
    } else if (!isSameVersion(first?.get(path)?.before, last?.get(path)?.after)) {
      for (const holder of holders) holder.delete(path);
    }
  }
  return all
    .map(({ label, events }, place) => ({
      label,
      events: [
        ...events.filter(({ type }) => type !== "FilesWritten"),
        ...filesWritten(objects, [...(guesses[place]?.values() ?? [])]),
      ],
    }))
    .filter(({ events }) => events.length > 0);
}

function describeLosses(writes: readonly FileWrite[]): { command: ByteString; files: ByteString } {
  const [removed, written] = [writes.filter(({ after }) => !after), writes.filter(({ after }) => after)];
  const moved = new Set(written.map(({ after }) => after?.oid));
  const name = (list: readonly FileWrite[]): ByteString => {
    const [first = "", ...others] = list.map(({ path }) => path);
    const common = ancestorsOf(first).findLast((above) => others.every((path) => isInside(path, above)));
    return others.length === 0 ? first : `${list.length} files${common ? ` in ${common}/` : ""}`;
  };
  if (removed.length === 0) return { command: "overwrite", files: name(written) };
  const isMove = removed.every(({ before }) => moved.has(before?.oid));
  return isMove
    ? { command: "move", files: `${name(removed)} to ${name(written)}` }
    : { command: "delete", files: name(removed) };
}

/** A removal shows in the change time of the nearest directory that is left. */
function timeOfLosses(workTree: WorkTree, writes: readonly FileWrite[]): number {
  let path = writes.at(-1)?.path ?? "";
  while (path !== "" && !workTree.examine(path)) path = parentOf(path);
  return lstat(workTree.locate(path))?.ctimeMs ?? Date.now();
}
