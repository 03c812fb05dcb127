import type { Oid } from "../objects/object.js";
import type { CommitGraph, CommitNode } from "./graph.js";
import { DateQueue } from "./queue.js";

export interface WalkOptions {
  readonly include: readonly Oid[];
  /** Commits that are left out, with all their ancestors. */
  readonly exclude?: readonly Oid[];
  readonly firstParent?: boolean;
  /** Both show no parent before its children: "topo" keeps lines of history together, "date" goes by date. */
  readonly order?: "topo" | "date";
  readonly reverse?: boolean;
  /** The walk goes no further than a commit made before this time, in seconds. */
  readonly since?: number;
  /** Later commits are dropped before `order` sorts the rest, so they do not hold their parents back. */
  readonly until?: number;
  /** May drop parents of a commit before they are followed. Excluded parents are irrelevant, unless named in `exclude`. */
  readonly prune?: (node: CommitNode, isRelevant: (oid: Oid) => boolean) => CommitNode;
}

/** How many more excluded commits to follow once the walk seems done, in case their dates run backwards. */
const SKEW_ALLOWANCE = 5;

/** Commits in Git's order, newest first. Without exclusions or a special order, each comes as soon as it is read. */
export function walk(graph: CommitGraph, options: WalkOptions): Iterable<CommitNode> {
  let nodes =
    options.exclude?.length || (options.order && options.since)
      ? excluding(graph, options)
      : newestFirst(graph, options);
  const { order, until = Infinity } = options;
  if (order)
    nodes = childrenFirst(
      [...nodes].filter(({ date }) => date <= until),
      order,
    );
  return options.reverse ? [...nodes].reverse() : nodes;
}

/** The commits met but not yet visited. */
class Frontier extends DateQueue<CommitNode> {
  readonly met = new Set<Oid>();

  constructor(private readonly graph: CommitGraph) {
    super();
  }

  meet(oids: readonly Oid[], onlyFirst = false): void {
    for (const oid of oids) {
      if (!this.met.has(oid)) {
        this.met.add(oid);
        this.push(this.graph.node(oid));
      }
      if (onlyFirst) return;
    }
  }
}

function* newestFirst(
  graph: CommitGraph,
  { include, firstParent, since = 0, prune }: WalkOptions,
): Iterable<CommitNode> {
  const frontier = new Frontier(graph);
  frontier.meet(include);
  for (let node = frontier.pop(); node; node = frontier.pop()) {
    if (node.date < since) continue;
    if (prune) node = prune(node, () => true);
    yield node;
    frontier.meet(node.parents, firstParent);
  }
}

/** A commit can turn out to be excluded after it was visited, so none is given before the walk ends. */
function excluding(
  graph: CommitGraph,
  { include, exclude = [], firstParent, since = 0, prune }: WalkOptions,
): Iterable<CommitNode> {
  const frontier = new Frontier(graph);
  const excluded = new Set<Oid>(exclude);
  const isWanted = ({ oid }: CommitNode): boolean => !excluded.has(oid);
  const excludeAncestors = (of: Oid): void => {
    const pending = [...graph.node(of).parents];
    for (let oid = pending.pop(); oid !== undefined; oid = pending.pop()) {
      if (excluded.has(oid)) continue;
      excluded.add(oid);
      if (frontier.met.has(oid)) pending.push(...graph.node(oid).parents);
    }
  };
  frontier.meet([...exclude, ...include]);
  exclude.forEach(excludeAncestors);

  const visited: CommitNode[] = [];
  let allowance = SKEW_ALLOWANCE;
  for (let node = frontier.pop(); node && allowance > 0; node = frontier.pop()) {
    if (node.date < since) excluded.add(node.oid);
    if (isWanted(node)) {
      if (prune) node = prune(node, (oid) => !excluded.has(oid) || exclude.includes(oid));
      frontier.meet(node.parents, firstParent);
      visited.push(node);
    } else {
      frontier.meet(node.parents);
      excludeAncestors(node.oid);
      node.parents.forEach(excludeAncestors);
      const mayReachVisited = (frontier.peek()?.date ?? 0) >= (visited.at(-1)?.date ?? Number.POSITIVE_INFINITY);
      allowance = mayReachVisited || frontier.some(isWanted) ? SKEW_ALLOWANCE : allowance - 1;
    }
  }
  return visited.filter(isWanted);
}

function* childrenFirst(nodes: readonly CommitNode[], order: "topo" | "date"): Iterable<CommitNode> {
  const waiting = new Map(nodes.map((node) => [node.oid, { node, children: 0 }]));
  for (const { parents } of nodes) {
    for (const oid of parents) {
      const parent = waiting.get(oid);
      if (parent) parent.children++;
    }
  }
  const tips = nodes.filter(({ oid }) => waiting.get(oid)?.children === 0);
  const ready: Pick<DateQueue<CommitNode>, "push" | "pop"> = order === "date" ? new DateQueue() : [];
  for (const tip of order === "date" ? tips : tips.reverse()) ready.push(tip);
  for (let node = ready.pop(); node; node = ready.pop()) {
    yield node;
    for (const oid of node.parents) {
      const parent = waiting.get(oid);
      if (parent && --parent.children === 0) ready.push(parent.node);
    }
  }
}

/** How many commits only `ours` has, and how many only `theirs` has. */
export function aheadBehind(graph: CommitGraph, ours: Oid, theirs: Oid): { ahead: number; behind: number } {
  const count = (tip: Oid, base: Oid): number => [...walk(graph, { include: [tip], exclude: [base] })].length;
  return ours === theirs ? { ahead: 0, behind: 0 } : { ahead: count(ours, theirs), behind: count(theirs, ours) };
}
