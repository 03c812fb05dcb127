// Narrows history to some paths: see History Simplification in git-log(1).
import { parseCommitLinks } from "../objects/commit.js";
import { EMPTY_TREE, type ObjectReader, type Oid } from "../objects/object.js";
import { type PathFilter, treeChanges } from "../trees/changes.js";
import type { CommitGraph, CommitNode } from "./graph.js";

export function treeOfCommit(graph: CommitGraph, oid: Oid): Oid {
  return parseCommitLinks(oid, graph.content(oid).toString("latin1")).tree;
}

export class Simplifier {
  /** The commits visited so far that leave the paths alone, with the parents that are followed. */
  readonly #unchanged = new Map<Oid, readonly Oid[]>();

  constructor(
    private readonly objects: ObjectReader,
    private readonly graph: CommitGraph,
    private readonly filter: PathFilter,
    private readonly options: { readonly fullHistory?: boolean; readonly firstParent?: boolean },
  ) {}

  /** A merge that took the paths from one parent keeps only that parent. */
  prune(node: CommitNode, isRelevant: (oid: Oid) => boolean): CommitNode {
    const tree = treeOfCommit(this.graph, node.oid);
    const differs = (other: Oid): boolean => treeChanges(this.objects, other, tree, this.filter).length > 0;
    const compared = this.options.firstParent ? node.parents.slice(0, 1) : node.parents;
    const hasRelevant = node.parents.slice(0, this.options.firstParent ? 2 : undefined).some(isRelevant);
    let isChanged = compared.length === 0 && differs(EMPTY_TREE);
    for (const parent of compared) {
      if (differs(treeOfCommit(this.graph, this.graph.node(parent).oid)))
        isChanged ||= !hasRelevant || isRelevant(parent);
      else if (!this.options.fullHistory && isRelevant(parent)) {
        this.#unchanged.set(node.oid, [parent]);
        return { ...node, parents: [parent] };
      }
    }
    if (!isChanged) this.#unchanged.set(node.oid, node.parents);
    return node;
  }

  isUnchanged(oid: Oid): boolean {
    return this.#unchanged.has(oid);
  }

  /** Replaces each parent with its nearest ancestor that matters. The walk must have ended. */
  rewrite(parents: readonly Oid[], isRelevant: (oid: Oid) => boolean): Oid[] {
    const nearest = (start: Oid): Oid[] => {
      for (let oid = start; ; ) {
        const next = this.#unchanged.get(oid);
        if (!next) return [oid];
        if (next.length === 0) return [];
        const [only, other] =
          this.options.firstParent || next.length === 1 ? next.slice(0, 1) : next.filter(isRelevant);
        if (only === undefined || other !== undefined) return [oid];
        oid = only;
      }
    };
    return [...new Set(parents.flatMap(nearest))];
  }
}
