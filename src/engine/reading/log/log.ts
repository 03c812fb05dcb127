import type { ByteString } from "../../../bytes.js";
import { ReelError } from "../../../errors.js";
import { type Commit, parseCommitAsUtf8 } from "../../../git/objects/commit.js";
import type { Oid } from "../../../git/objects/object.js";
import { shortRefName } from "../../../git/refs/names.js";
import type { GitRepo } from "../../../git/repository.js";
import { type CommitGraph, type CommitNode, graphOf } from "../../../git/revisions/graph.js";
import { type RevisionRange, resolveRange } from "../../../git/revisions/range.js";
import { Simplifier } from "../../../git/revisions/simplify.js";
import { allTips, commitsByRef } from "../../../git/revisions/tips.js";
import { type WalkOptions, walk } from "../../../git/revisions/walk.js";
import type { PathFilter } from "../../../git/trees/changes.js";
import { type ReflogPlace, walkReflogs } from "./reflog.js";
import { type CommitSearch, commitMatcher } from "./search.js";
import { commitsOnBothSides } from "./sides.js";

export const REF_SETS = ["all", "branches", "tags", "remotes"] as const;
type RefSet = (typeof REF_SETS)[number];

export interface LogOptions extends Pick<WalkOptions, "firstParent" | "order" | "reverse" | "since"> {
  /** Revisions and ranges. With none, and no `refSets` or `tips`, the log starts at HEAD. */
  readonly revisions?: readonly ByteString[];
  readonly refSets?: readonly RefSet[];
  /** Takes the place of `revisions` and `refSets`. */
  readonly range?: RevisionRange;
  /** Keeps one side of `A...B`. */
  readonly side?: "left" | "right";
  /** What to do with commits whose change both sides of `A...B` make. */
  readonly onBothSides?: "omit" | "mark";
  /** True keeps only merges; false leaves them out. */
  readonly merges?: boolean;
  readonly skip?: number;
  readonly maxCount?: number;
  readonly tips?: readonly Oid[];
  /** Lists the reflogs of the revisions, or only the commits named, instead of their ancestors. */
  readonly source?: "reflogs" | "named";
  readonly until?: number;
  readonly search?: CommitSearch;
  /** Keeps the commits that change these paths. */
  readonly filter?: PathFilter;
  readonly fullHistory?: boolean;
  /** Both make parents skip the commits that `filter` drops; "graph" also fills in `shownParents`. */
  readonly ancestry?: "parents" | "graph";
}

/** A commit as it is shown: in UTF-8, and without the parents that a shallow clone lacks. */
export class LogEntry {
  readonly oid: Oid;
  readonly parents: readonly Oid[];
  /** The parents that the log would show too, if it were not cut short. */
  shownParents: readonly Oid[] = [];
  /** Whether it was reached from the A of `A...B`. */
  isLeft = false;
  /** Whether the other side makes the same change; known only under `onBothSides`. */
  isOnBothSides = false;
  #commit: Commit | undefined;

  constructor(
    private readonly graph: CommitGraph,
    node: CommitNode,
    readonly reflog?: ReflogPlace,
  ) {
    this.oid = node.oid;
    this.parents = node.parents;
  }

  /** The stored object. */
  get content(): Buffer {
    return this.graph.content(this.oid);
  }

  get commit(): Commit {
    this.#commit ??= parseCommitAsUtf8(this.oid, this.content);
    return this.#commit;
  }
}

function prefixOf(set: RefSet): ByteString {
  return set === "all" ? "refs/" : `refs/${set === "branches" ? "heads" : set}/`;
}

export function tipsOf(repo: GitRepo, set: RefSet): Oid[] {
  return set === "all" ? allTips(repo) : [...commitsByRef(repo, prefixOf(set)).values()];
}

/** Resolves the revisions at once, and reads commits only as they are asked for. */
export function log(repo: GitRepo, options: LogOptions = {}): Iterable<LogEntry> {
  const { refSets = [], firstParent, order, since, until = Infinity, filter, source, ancestry } = options;
  const graph = graphOf(repo);
  const isDefault = !options.revisions?.length && refSets.length === 0 && !options.tips;
  const revisions = options.revisions ?? [];
  const range = options.range ?? resolveRange(repo, isDefault ? [bornHead(repo)] : revisions);
  const { exclude } = range;
  const tips = options.range ? [] : refSets.flatMap((set) => tipsOf(repo, set));
  const include = [...(options.tips ?? []), ...tips, ...range.include];
  const simplifier = filter && new Simplifier(repo.objects, graph, filter, options);
  const left = new Set(range.left);
  let onBothSides: ReadonlySet<Oid> = new Set();
  const prune: WalkOptions["prune"] = (whole, isRelevant) => {
    const node = simplifier?.prune(whole, isRelevant) ?? whole;
    if (left.has(node.oid)) for (const parent of node.parents.slice(0, firstParent ? 1 : undefined)) left.add(parent);
    return node;
  };
  const alone = (oid: Oid): CommitNode => simplifier?.prune(graph.node(oid), () => true) ?? graph.node(oid);
  const matches = options.search && commitMatcher(repo, options.search);
  const walked = new Map<Oid, CommitNode>();
  const isRelevant = (oid: Oid): boolean => walked.has(oid) || exclude.includes(oid);
  const isShown = (node: CommitNode | undefined): boolean =>
    node !== undefined &&
    node.date <= until &&
    (options.side === undefined || left.has(node.oid) === (options.side === "left")) &&
    (options.onBothSides !== "omit" || !onBothSides.has(node.oid)) &&
    (options.merges === undefined || options.merges === node.parents.length > 1) &&
    // A merge that changes nothing is still needed to tie two lines together.
    (!simplifier?.isUnchanged(node.oid) || (ancestry !== undefined && node.parents.filter(isRelevant).length > 1)) &&
    (!matches || matches(node.oid, new LogEntry(graph, node).commit));

  function* fromReflogs(): Iterable<LogEntry> {
    const refs = refSets.flatMap((set) => [...commitsByRef(repo, prefixOf(set)).keys()]);
    const head = isDefault || refSets.includes("all") ? ["HEAD"] : [];
    for (const place of walkReflogs(repo, [...refs, ...head, ...revisions])) {
      const node = { ...alone(place.to), date: place.who.when.seconds };
      if (node.date >= (since ?? 0) && isShown(node)) yield new LogEntry(graph, node, place);
    }
  }
  function* fromCommits(): Iterable<LogEntry> {
    let nodes =
      source === "named"
        ? [...new Set(include)].map(alone).filter(({ date }) => date >= (since ?? 0))
        : walk(graph, { include, exclude, firstParent, order, since, until, prune });
    if (options.onBothSides && left.size > 0) {
      const all = [...nodes].filter(({ date }) => date <= until);
      onBothSides = commitsOnBothSides(repo, all, left, filter);
      nodes = all;
    }
    if (ancestry === "graph" || (ancestry && simplifier)) {
      for (const node of nodes) walked.set(node.oid, node);
      nodes = walked.values();
    }
    for (const node of nodes) {
      if (!isShown(node)) continue;
      const parents = ancestry && simplifier?.rewrite(node.parents, isRelevant);
      const entry = new LogEntry(graph, parents ? { ...node, parents } : node);
      entry.isLeft = left.has(node.oid);
      entry.isOnBothSides = onBothSides.has(node.oid);
      if (ancestry === "graph")
        entry.shownParents = entry.parents
          .slice(0, firstParent ? 1 : undefined)
          .filter((oid) => isShown(walked.get(oid)));
      yield entry;
    }
  }
  const entries = limit(source === "reflogs" ? fromReflogs() : fromCommits(), options);
  return options.reverse ? [...entries].reverse() : entries;
}

function bornHead({ refs }: GitRepo): Oid {
  const { name, oid } = refs.follow("HEAD");
  if (oid !== undefined) return oid;
  throw new ReelError("unknown-revision", `your current branch '${shortRefName(name)}' does not have any commits yet`);
}

function* limit(entries: Iterable<LogEntry>, { skip = 0, maxCount = -1 }: LogOptions): Iterable<LogEntry> {
  if (maxCount === 0) return;
  for (const entry of entries) {
    if (skip-- > 0) continue;
    yield entry;
    if (--maxCount === 0) return;
  }
}
