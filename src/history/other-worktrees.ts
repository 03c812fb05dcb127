// What one worktree's commands must know of the others that share its log.
import type { ByteString } from "../bytes.js";
import { directoriesAt } from "../git/discover.js";
import { realPath } from "../git/disk.js";
import { Repository } from "../git/repository.js";
import { branchesInUseElsewhere, worktreePlaces } from "../git/worktrees.js";
import type { ReflogMarks } from "./anchor.js";
import type { StepRecord } from "./records.js";
import type { Span } from "./reversal.js";
import type { State } from "./state.js";
import { STASH_LIST } from "./state-files.js";
import { MAIN_WORKTREE } from "./worktree-states.js";

/** Undefined if that worktree is gone. */
export function openWorktree(repo: Repository, name: ByteString, { warn } = repo.environment): Repository | undefined {
  const gitDir = name === MAIN_WORKTREE ? repo.commonDir : `${repo.commonDir}/worktrees/${name}`;
  const place = worktreePlaces(repo).get(gitDir);
  const [directories, impliedWorkTree] = [directoriesAt(gitDir), place && realPath(place)];
  if (!directories || (place && !impliedWorkTree)) return undefined;
  const variables = {
    ...repo.environment.variables,
    GIT_DIR: undefined,
    GIT_WORK_TREE: undefined,
    GIT_INDEX_FILE: undefined,
  };
  return new Repository(
    { ...repo.environment, cwd: gitDir, variables, warn },
    { ...directories, impliedWorkTree, isExplicit: true },
  );
}

/** The anchor names each worktree's HEAD apart. This swaps the given one's name there with plain `HEAD`, either way. */
export function swapHeadMarks(marks: ReflogMarks, worktree: ByteString): ReflogMarks {
  if (worktree === MAIN_WORKTREE) return marks;
  const own = `worktrees/${encodeURIComponent(worktree)}/HEAD`;
  return new Map([...marks].map(([ref, mark]) => [ref === own ? "HEAD" : ref === "HEAD" ? own : ref, mark]));
}

/**
 * The known branches that are checked out elsewhere. What git does to them is that worktree's work, to be recorded and
 * undone there, so here they count as unchanged.
 */
export function foreignBranches(repo: Repository, known: State, disk: State): Map<ByteString, ByteString> {
  const branches = new Map<ByteString, ByteString>();
  for (const ref of branchesInUseElsewhere(repo).keys()) {
    const value = known.refs.get(ref);
    if (value !== undefined && disk.refs.has(ref) && disk.head !== `ref: ${ref}`) branches.set(ref, value);
  }
  return branches;
}

/** A span without what other worktrees did during it. */
export function ownPartOf(
  { before, after }: Pick<Span, "before" | "after">,
  steps: readonly StepRecord[],
  worktree: ByteString,
): Span {
  const own = steps.filter((step) => (step.worktree ?? MAIN_WORKTREE) === worktree);
  if (own.length === steps.length) return { before, after, steps };
  const events = own.flatMap((step) => step.events);
  const touched = new Set(
    events.flatMap((event) =>
      event.type === "RefMoved" ? [event.ref] : event.type === "StateFileChanged" ? [event.name] : [],
    ),
  );
  const mixed = (earlier: State["refs"], later: State["refs"], isOwn: (name: ByteString) => boolean): State["refs"] =>
    new Map([...[...later].filter(([name]) => !isOwn(name)), ...[...earlier].filter(([name]) => isOwn(name))]);
  const refs = mixed(before.refs, after.refs, (name) => touched.has(name));
  const files = mixed(before.files, after.files, (name) => name !== STASH_LIST || touched.has(name));
  return { before: { head: before.head, index: before.index, refs, files }, after, steps: own };
}
