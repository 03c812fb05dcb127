// The fifth phase: decides what becomes of the files of one entry.
import type { RepoPath } from "../git/paths.js";
import { isRegular, isSameKind, Mode, type Version } from "../git/trees/tree.js";
import {
  BASE,
  type MergeState,
  OURS,
  otherSide,
  type PathEntry,
  pathEntry,
  SIDES,
  type Side,
  THEIRS,
} from "./state.js";
import { contentOf, mergeVersions } from "./versions.js";

/** What the result has at a path, which is in the directory of the entry that it came from. */
interface Placement {
  readonly path: RepoPath;
  readonly version: Version | undefined;
  /** Set for a conflict. */
  readonly stages?: PathEntry["files"] | undefined;
}

/** `isDirectory` says that the result has a directory at `path`, so that a file must step aside. */
export function resolveEntry(state: MergeState, path: RepoPath, entry: PathEntry, isDirectory: boolean): Placement[] {
  const { settled, directories } = entry;
  if (settled === null) return [];
  if (!isDirectory) return settled ? [{ path, version: settled }] : resolveFiles(state, path, entry);
  // A settled file meets a directory only when a directory's move has put something below it.
  const files: PathEntry["files"] = settled ? [undefined, settled, undefined] : entry.files;
  // A file that the merge deletes is in nobody's way.
  if (entry.winner && !settled ? !files[entry.winner] : !files[OURS] && !files[THEIRS]) return [];

  const side = directories[OURS] || (!directories[THEIRS] && !files[OURS]) ? THEIRS : OURS;
  const aside = unusedPath(state, path, side);
  state.say(
    "CONFLICT (file/directory)",
    [aside, path],
    `CONFLICT (file/directory): directory in the way of ${path} from ${state.labelOf(side)}; moving it to ${aside} instead.`,
  );
  return resolveFiles(state, aside, { ...entry, files }, side);
}

/** `displaced` is the side whose file has stepped aside for a directory, which is a conflict in itself. */
function resolveFiles(state: MergeState, path: RepoPath, entry: PathEntry, displaced?: Side): Placement[] {
  const { files, winner, origins, hasPathConflict } = entry;
  const [base, ours, theirs] = files;
  const stages = hasPathConflict || displaced ? files : undefined;
  if (winner) return files[winner] ? [{ path, version: files[winner], stages }] : [];
  if (!ours && !theirs) return [{ path, version: undefined, stages }];
  if (!ours || !theirs) {
    return base
      ? resolveDeletion(state, path, entry, ours ? OURS : THEIRS)
      : [{ path, version: ours ?? theirs, stages }];
  }
  if (!isSameKind(ours.mode, theirs.mode)) {
    return state.depth > 0 ? [{ path, version: base, stages: files }] : separateKinds(state, path, base, ours, theirs);
  }

  const { version, isClean } = mergeVersions(state, path, { base, ours, theirs, origins });
  if (isClean) return [{ path, version, stages: displaced ? stagesOf(displaced, version) : stages }];
  const reason = version?.mode === Mode.gitlink ? "submodule" : base ? "content" : "add/add";
  state.say("CONFLICT (contents)", [path], `CONFLICT (${reason}): Merge conflict in ${path}`);
  return [{ path, version, stages: files }];
}

/** The base has the file, `keeper` changed or renamed it, and the other side deleted it. */
function resolveDeletion(
  state: MergeState,
  path: RepoPath,
  { files, hasPathConflict }: PathEntry,
  keeper: Side,
): Placement[] {
  const base = files[BASE];
  const kept = files[keeper];
  const isOnlyNormalized =
    state.settings.renormalize !== undefined &&
    base?.mode === kept?.mode &&
    base?.mode !== Mode.gitlink &&
    contentOf(state, path, base).equals(contentOf(state, path, kept));
  if (isOnlyNormalized && !hasPathConflict) return [];
  // A rename against a deletion has had its message.
  if (!isOnlyNormalized && !(hasPathConflict && base?.oid === kept?.oid)) {
    const label = state.labelOf(keeper);
    state.say(
      "CONFLICT (modify/delete)",
      [path],
      `CONFLICT (modify/delete): ${path} deleted in ${state.labelOf(otherSide(keeper))} and modified in ${label}.  Version ${label} of ${path} left in tree.`,
    );
  }
  return [{ path, version: state.depth > 0 ? base : kept, stages: files }];
}

/** A regular file gives up the name; a link and a submodule both do. */
function separateKinds(
  state: MergeState,
  path: RepoPath,
  base: Version | undefined,
  ours: Version,
  theirs: Version,
): Placement[] {
  const placements = SIDES.map((side) => {
    const [version, rival] = side === OURS ? [ours, theirs] : [theirs, ours];
    const stages = stagesOf(side, version, base && isSameKind(base.mode, version.mode) ? base : undefined);
    return { path: isRegular(rival.mode) ? path : unusedPath(state, path, side), version, stages };
  });
  const moved = placements.map((placement) => placement.path).filter((other) => other !== path);
  state.say(
    "CONFLICT (distinct modes)",
    [path, ...moved],
    `CONFLICT (distinct types): ${path} had different types on each side; renamed ${moved.length > 1 ? "both" : "one"} of them so each can be recorded somewhere.`,
  );
  return placements;
}

function stagesOf(side: Side, version: Version | undefined, base?: Version): PathEntry["files"] {
  return side === OURS ? [base, version, undefined] : [base, undefined, version];
}

/** Reserves a name beside `path` for the version of `side`. */
function unusedPath(state: MergeState, path: RepoPath, side: Side): RepoPath {
  const stem = `${path}~${state.labelOf(side).replaceAll("/", "_")}`;
  let unused = stem;
  for (let number = 0; state.entries.has(unused); number++) unused = `${stem}_${number}`;
  state.entries.set(unused, pathEntry(unused, null));
  return unused;
}
