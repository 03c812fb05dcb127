// The two sides of `A...B`: which one a commit is on, and whether the other makes the same change.
import { findSameChanges, type TreePair } from "../../../diff/same-change.js";
import { EMPTY_TREE, type Oid } from "../../../git/objects/object.js";
import type { GitRepo } from "../../../git/repository.js";
import { type CommitNode, graphOf } from "../../../git/revisions/graph.js";
import { treeOfCommit } from "../../../git/revisions/simplify.js";
import type { PathFilter } from "../../../git/trees/changes.js";

/** The commits of either side whose change to the paths in `filter` is also made on the other. Merges have none. */
export function commitsOnBothSides(
  repo: GitRepo,
  nodes: readonly CommitNode[],
  left: ReadonlySet<Oid>,
  filter: PathFilter | undefined,
): Set<Oid> {
  const graph = graphOf(repo);
  const side = (isLeft: boolean): (TreePair & { readonly oid: Oid })[] =>
    nodes
      .filter(({ oid, parents }) => parents.length <= 1 && left.has(oid) === isLeft)
      .map(({ oid, parents: [parent] }) => ({
        oid,
        before: parent === undefined ? EMPTY_TREE : treeOfCommit(graph, parent),
        after: treeOfCommit(graph, oid),
      }));
  // Every change of the first side is read whole, so that had better be the shorter one.
  const [few = [], many = []] = [side(true), side(false)].sort((a, b) => a.length - b.length);
  const ofFew = [...findSameChanges(repo.objects, few, many, filter)];
  const ofMany = findSameChanges(repo.objects, many, ofFew, filter);
  return new Set([...ofFew, ...ofMany].map(({ oid }) => oid));
}
