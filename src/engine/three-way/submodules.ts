import type { ByteString } from "../../bytes.js";
import { directoriesAt } from "../../git/discover.js";
import { readCommit, subjectOf } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import { isSafePath, type RepoPath } from "../../git/paths.js";
import { GitRepo } from "../../git/repository.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { graphOf } from "../../git/revisions/graph.js";
import { allTips } from "../../git/revisions/tips.js";
import { walk } from "../../git/revisions/walk.js";
import type { SubmoduleHistory } from "../../merge/settings.js";

/** Variables that describe the outer repository. */
const OUTER_VARIABLES = { GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined, GIT_OBJECT_DIRECTORY: undefined };

/** The history of the submodule at `path`, if it has been cloned. The caller closes it. */
export function submoduleHistory(outer: GitRepo, path: RepoPath): SubmoduleHistory | undefined {
  if (outer.workTree === undefined || !isSafePath(path)) return undefined;
  const directories =
    directoriesAt(`${outer.workTree}/${path}/.git`) ?? directoriesAt(`${outer.gitDir}/modules/${path}`);
  if (!directories) return undefined;
  const environment = { ...outer.environment, variables: { ...outer.environment.variables, ...OUTER_VARIABLES } };
  const repo = new GitRepo(environment, { ...directories, impliedWorkTree: undefined, isExplicit: false });
  return {
    hasCommit: (oid) => repo.objects.header(oid)?.type === "commit",
    isAncestor: (ancestor, descendant) => graphOf(repo).isAncestor(ancestor, descendant),
    mergesOf: (ours, theirs) => earliestMerges(repo, ours, theirs),
    close: () => repo.close(),
  };
}

function earliestMerges(repo: GitRepo, ours: Oid, theirs: Oid): ByteString[] {
  const graph = graphOf(repo);
  const abbreviate = abbreviator(repo);
  const merges = [...walk(graph, { include: allTips(repo), exclude: [ours], order: "date" })]
    .filter(({ oid, parents }) => parents.length > 1 && graph.isAncestor(ours, oid) && graph.isAncestor(theirs, oid))
    .map(({ oid }) => oid);
  return merges
    .filter((oid) => !merges.some((other) => other !== oid && graph.isAncestor(other, oid)))
    .map((oid) => `${abbreviate(oid)} ${subjectOf(readCommit(repo.objects, oid).message)}`);
}
