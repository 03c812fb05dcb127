import type { ByteString } from "../bytes.js";
import { ReelError } from "../errors.js";
import { type Commit, parseCommitAsUtf8 } from "../git/objects/commit.js";
import type { Oid } from "../git/objects/object.js";
import { shortRefName } from "../git/refs/names.js";
import type { Repository } from "../git/repository.js";
import { type CommitGraph, type CommitNode, graphOf } from "../git/revisions/graph.js";
import { resolveRange } from "../git/revisions/range.js";
import { Simplifier } from "../git/revisions/simplify.js";
import { allTips, commitsByRef } from "../git/revisions/tips.js";
import { type WalkOptions, walk } from "../git/revisions/walk.js";
import type { PathFilter } from "../git/trees/changes.js";
import { type ReflogPlace, walkReflogs } from "./log-reflog.js";
import { type CommitSearch, commitMatcher } from "./log-search.js";

export interface LogOptions extends Pick<WalkOptions, "firstParent" | "order" | "reverse" | "since"> {
  /** Revisions and ranges. With none, and no `refSets` or `tips`, the log starts at HEAD. */
  readonly revisions?: readonly ByteString[];
  readonly refSets?: readonly ("all" | "branches" | "tags" | "remotes")[];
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

/** Resolves the revisions at once, and reads commits only as they are asked for. */
export function log(repo: Repository, options: LogOptions = {}): Iterable<LogEntry> {
  const { refSets = [], firstParent, order, since, until = Infinity, filter, source, ancestry } = options;
  const graph = graphOf(repo);
  const isDefault = !options.revisions?.length && refSets.length === 0 && !options.tips;
  const revisions = options.revisions ?? [];
  const { include: named, exclude } = resolveRange(repo, isDefault ? [bornHead(repo)] : revisions);
  const prefixes = refSets.map((set) => (set === "all" ? "refs/" : `refs/${set === "branches" ? "heads" : set}/`));
  const tips = prefixes.flatMap((prefix) =>
    prefix === "refs/" ? allTips(repo) : [...commitsByRef(repo, prefix).values()],
  );
  const include = [...(options.tips ?? []), ...tips, ...named];
  const simplifier = filter && new Simplifier(repo.objects, graph, filter, options);
  const prune = simplifier?.prune.bind(simplifier);
  const alone = (oid: Oid): CommitNode => prune?.(graph.node(oid), () => true) ?? graph.node(oid);
  const matches = options.search && commitMatcher(repo, options.search);
  const walked = new Map<Oid, CommitNode>();
  const isRelevant = (oid: Oid): boolean => walked.has(oid) || exclude.includes(oid);
  const isShown = (node: CommitNode | undefined): boolean =>
    node !== undefined &&
    node.date <= until &&
    (options.merges === undefined || options.merges === node.parents.length > 1) &&
    // A merge that changes nothing is still needed to tie two lines together.
    (!simplifier?.isUnchanged(node.oid) || (ancestry !== undefined && node.parents.filter(isRelevant).length > 1)) &&
    (!matches || matches(node.oid, new LogEntry(graph, node).commit));

  function* fromReflogs(): Iterable<LogEntry> {
    const refs = prefixes.flatMap((prefix) => [...commitsByRef(repo, prefix).keys()]);
    const head = isDefault || refSets.includes("all") ? ["HEAD"] : [];
    for (const place of walkReflogs(repo, [...refs, ...head, ...revisions])) {
      const node = { ...alone(place.to), date: place.who.when.seconds };
      if (node.date >= (since ?? 0) && isShown(node)) yield new LogEntry(graph, node, place);
    }
  }
  function* fromCommits(): Iterable<LogEntry> {
    let nodes =
      source === "named"
        ? [...new Set(include)].map(alone)
        : walk(graph, { include, exclude, firstParent, order, since, until, prune });
    if (ancestry === "graph" || (ancestry && simplifier)) {
      for (const node of nodes) walked.set(node.oid, node);
      nodes = walked.values();
    }
    for (const node of nodes) {
      if (!isShown(node)) continue;
      const parents = ancestry && simplifier?.rewrite(node.parents, isRelevant);
      const entry = new LogEntry(graph, parents ? { ...node, parents } : node);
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

function bornHead({ refs }: Repository): Oid {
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
