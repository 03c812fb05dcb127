// The fourth phase: brings the versions of each renamed file together in the entry of its new path. After it, every
// entry can be resolved by itself, and files that collide look like two additions, however they came to collide.
import type { RepoPath } from "../../git/paths.js";
import { isRegular, isSameVersion } from "../../git/trees/tree.js";
import { BASE, type MergeState, OURS, otherSide, type Side, THEIRS, type Triple } from "../state.js";
import { mergeVersions, type VersionMerge } from "../versions.js";
import type { Arrival } from "./directories.js";

export function followRenames(state: MergeState, arrivals: readonly Arrival[]): void {
  const bySource = new Map<RepoPath, Arrival[]>();
  for (const arrival of arrivals) {
    if (arrival.source !== undefined) bySource.set(arrival.source, [...(bySource.get(arrival.source) ?? []), arrival]);
  }
  for (const source of [...bySource.keys()].sort()) {
    const [first, second] = bySource.get(source) ?? [];
    if (!first || state.entryAt(source).settled !== undefined) continue;
    for (const { path } of second ? [first, second] : [first]) {
      // A file that replaced a directory was settled before it was known to be a rename.
      state.entryAt(path).settled = undefined;
    }
    // A directory's move can carry a file back to its old path, where its versions are together already.
    if (first.path === source && (second ?? first).path === source) continue;
    if (second) followBoth(state, source, first.path, second.path);
    else followOne(state, source, first.side, first.path);
  }
}

function followBoth(state: MergeState, source: RepoPath, ourPath: RepoPath, theirPath: RepoPath): void {
  const old = state.entryAt(source);
  const ours = state.entryAt(ourPath);
  const theirs = state.entryAt(theirPath);
  if (ours === theirs) {
    ours.files[BASE] = old.files[BASE];
    old.settled = null;
    return;
  }
  const { version, isClean } = mergeAcross(state, [source, ourPath, theirPath]);
  // What cannot be merged, such as a binary file, comes back as ours; each name then keeps its own side's content.
  if (isClean || !isSameVersion(version, ours.files[OURS])) theirs.files[THEIRS] = version;
  ours.files[OURS] = version;
  for (const entry of [old, ours, theirs]) entry.hasPathConflict = true;
  state.say(
    "CONFLICT (rename/rename)",
    [source, ourPath, theirPath],
    `CONFLICT (rename/rename): ${source} renamed to ${ourPath} in ${state.labels.ours} and to ${theirPath} in ${state.labels.theirs}.`,
  );
}

function followOne(state: MergeState, source: RepoPath, side: Side, path: RepoPath): void {
  const other = otherSide(side);
  const old = state.entryAt(source);
  const entry = state.entryAt(path);
  const kept = old.files[other];
  const collides = entry.files[other] !== undefined;
  const takeOver = (tree: Side | typeof BASE): void => {
    entry.files[tree] = old.files[tree];
    entry.origins[tree] = source;
  };

  if (kept && isRegular(kept.mode) !== isRegular(entry.files[side]?.mode ?? 0)) {
    // The other side replaced the file with another kind of thing, which stays where it is as an addition.
    takeOver(BASE);
    old.files[BASE] = undefined;
    return;
  }
  if (!kept) {
    if (!collides) takeOver(BASE);
    entry.hasPathConflict = true;
    state.say(
      "CONFLICT (rename/delete)",
      [path, source],
      `CONFLICT (rename/delete): ${source} renamed to ${path} in ${state.labelOf(side)}, but deleted in ${state.labelOf(other)}.`,
    );
  } else if (collides) {
    const { version, isClean } = mergeAcross(state, side === OURS ? [source, path, source] : [source, source, path]);
    // Two files that were the same here no longer are, if one takes in an edit.
    if (entry.winner !== side && !isSameVersion(version, entry.files[side])) entry.winner = undefined;
    entry.files[side] = version;
    if (!isClean) {
      state.say(
        "CONFLICT (rename involved in collision)",
        [path, source],
        `CONFLICT (rename involved in collision): rename of ${source} -> ${path} has content conflicts AND collides with another path; this may result in nested conflict markers.`,
      );
    }
  } else {
    takeOver(BASE);
    takeOver(other);
  }
  old.settled = null;
}

/** Merges a file that each tree has at its own path. The result may be merged again, so its markers are longer. */
function mergeAcross(state: MergeState, origins: Triple<RepoPath>): VersionMerge {
  const [base, ours, theirs] = origins.map((path, tree) => state.entryAt(path).files[tree]);
  if (!ours || !theirs) throw new Error(`a version of ${origins[BASE]} is missing`);
  return mergeVersions(state, origins[BASE], { base, ours, theirs, origins }, 1);
}
