import type { Oid } from "../../git/objects/object.js";
import type { CommitGraph } from "../../git/revisions/graph.js";

/** Those of `commits` that no other one contains, each once and in the order given. */
export function independentCommits(graph: CommitGraph, commits: readonly Oid[]): Oid[] {
  const distinct = [...new Set(commits)];
  return distinct.filter((oid) => !distinct.some((other) => other !== oid && graph.isAncestor(oid, other)));
}

/** The best ancestors that all of `commits` share. */
export function octopusBases(graph: CommitGraph, commits: readonly Oid[]): Oid[] {
  let bases = commits.slice(0, 1);
  for (const commit of commits.slice(1)) bases = bases.flatMap((base) => graph.mergeBases(commit, base));
  return independentCommits(graph, bases);
}
