// The third phase: a file that one side put into a directory that the other side moved follows that directory.
import { ancestorsOf, joinPath, parentOf, type RepoPath } from "../../git/paths.js";
import { Mode, readTree } from "../../git/trees/tree.js";
import type { Collector } from "../collect.js";
import { BASE, type MergeState, OURS, otherSide, pathEntry, SIDES, type Side, THEIRS } from "../state.js";
import type { Renames } from "./finder.js";

/** A file that is new at `path` on one side. It has a `source` if it was renamed. */
export interface Arrival {
  readonly side: Side;
  readonly source: RepoPath | undefined;
  path: RepoPath;
}

type Moves = ReadonlyMap<RepoPath, RepoPath>;

interface Move {
  readonly from: RepoPath;
  readonly to: RepoPath;
  /** Where the move takes the file in question. */
  readonly target: RepoPath;
}

export function arrivalsOf({ changes }: Collector, renames: Renames): Arrival[] {
  return SIDES.flatMap((side) =>
    changes[side].added.map(({ path }) => ({ side, path, source: renames[side].sources.get(path) })),
  );
}

/** Moves the entries of the arrivals that must follow a directory, and updates their paths. */
export function followDirectories(state: MergeState, renames: Renames, arrivals: readonly Arrival[]): void {
  const moves = agreedMoves(state, renames);
  if (moves[OURS].size + moves[THEIRS].size === 0) return;
  const claims = { [OURS]: new Map<RepoPath, RepoPath[]>(), [THEIRS]: new Map<RepoPath, RepoPath[]>() };
  const planned: [Arrival, Move][] = [];
  for (const arrival of arrivals) {
    const { side, path } = arrival;
    const move = moveOf(path, moves[otherSide(side)]);
    if (!move) continue;
    planned.push([arrival, move]);
    claims[side].set(move.target, [...(claims[side].get(move.target) ?? []), path]);
  }

  const refused = { [OURS]: new Set<RepoPath>(), [THEIRS]: new Set<RepoPath>() };
  for (const [arrival, { from, to, target }] of planned) {
    const { side, path } = arrival;
    // A file of the other side is on its way here; the two must meet.
    if (claims[otherSide(side)].has(path)) continue;
    if (moves[side].has(to)) {
      state.say(
        "Directory rename skipped since directory was renamed on both sides",
        [from, path, to],
        `WARNING: Avoiding applying ${from} -> ${to} rename to ${path}, because ${to} itself was renamed.`,
      );
    } else if (refused[side].has(target) || refuses(state, arrival, target, claims[side].get(target) ?? [])) {
      refused[side].add(target);
    } else {
      relocate(state, arrival, target);
    }
  }
}

/** A directory that both sides moved takes nothing along: neither side still has it to add to. */
function agreedMoves(state: MergeState, renames: Renames): Record<Side, Moves> {
  const moves = { [OURS]: new Map<RepoPath, RepoPath>(), [THEIRS]: new Map<RepoPath, RepoPath>() };
  for (const side of SIDES) {
    for (const [from, to] of renames[side].directories) {
      if (to === null) {
        state.say(
          "CONFLICT(directory rename unclear split)",
          [from],
          `CONFLICT (directory rename split): Unclear where to rename ${from} to; it was renamed to multiple other directories, with no destination getting a majority of the files.`,
        );
      } else if (typeof renames[otherSide(side)].directories.get(from) !== "string") {
        moves[side].set(from, to);
      }
    }
  }
  return moves;
}

/** The innermost moved directory decides. */
function moveOf(path: RepoPath, moves: Moves): Move | undefined {
  for (let from = parentOf(path); from !== ""; from = parentOf(from)) {
    const to = moves.get(from);
    if (to !== undefined) return { from, to, target: joinPath(to, path.slice(from.length + 1)) };
  }
  return undefined;
}

/** Says so if `claimants` cannot go to `target`. What only the other side has there is left to collide with them. */
function refuses(
  state: MergeState,
  { side, source }: Arrival,
  target: RepoPath,
  claimants: readonly RepoPath[],
): boolean {
  for (const directory of ancestorsOf(target)) reopen(state, directory);
  const entry = state.entries.get(target);
  const paths = claimants.toSorted();
  // A file of the base keeps its path even if it is gone, or its versions would be mixed with a stranger's.
  const isAnothers = entry?.files[BASE] !== undefined && source !== target;
  if (entry && (isAnothers || entry.settled !== undefined || entry.files[side] || entry.directories[side])) {
    state.say(
      "CONFLICT (file in way of directory rename)",
      [target, ...paths],
      `CONFLICT (implicit dir rename): Existing file/dir at ${target} in the way of implicit directory rename(s) putting the following path(s) there: ${paths.join(", ")}.`,
    );
    return true;
  }
  if (paths.length === 1) return false;
  state.say(
    "CONFLICT(directory rename collision)",
    [target, ...paths],
    `CONFLICT (implicit dir rename): Cannot map more than one path to ${target}; implicit directory renames tried to put these paths there: ${paths.join(", ")}`,
  );
  return true;
}

/** Gives a directory that was settled as a whole an entry for each thing in it, so that a file can join them. */
function reopen({ entries, objects }: MergeState, directory: RepoPath): void {
  const settled = entries.get(directory)?.settled;
  if (settled?.mode !== Mode.directory) return;
  entries.set(directory, pathEntry(directory, null));
  for (const child of readTree(objects, settled.oid)) {
    const path = joinPath(directory, child.name);
    entries.set(path, pathEntry(path, child));
  }
}

function relocate(state: MergeState, arrival: Arrival, target: RepoPath): void {
  const { entries } = state;
  const { side, source, path } = arrival;
  const old = state.entryAt(path);
  const version = old.files[side];
  old.files[side] = undefined;
  old.winner = undefined;
  if (!old.files.some(Boolean)) {
    if (old.directories.some(Boolean)) old.settled = null;
    else entries.delete(path);
  }
  for (const directory of ancestorsOf(target)) {
    if (!entries.has(directory)) entries.set(directory, pathEntry(directory));
  }
  const entry = entries.get(target) ?? { ...pathEntry(target), origins: [path, path, path] };
  entries.set(target, entry);
  entry.files[side] = version;
  entry.origins[side] = path;
  entry.winner = undefined;
  arrival.path = target;

  const label = state.labelOf(side);
  const what = source === undefined ? `${path} added in ${label}` : `${source} renamed to ${path} in ${label},`;
  const event = `${what} inside a directory that was renamed in ${state.labelOf(otherSide(side))}`;
  if (state.settings.renames?.directories === true) {
    state.say(
      "Path updated due to directory rename",
      [target, path],
      `Path updated: ${event}; moving it to ${target}.`,
    );
    return;
  }
  entry.hasPathConflict = true;
  state.say(
    "CONFLICT (directory rename suggested)",
    [target, path],
    `CONFLICT (file location): ${event}, suggesting it should perhaps be moved to ${target}.`,
  );
}
