import { parseCommitLinks } from "../objects/commit.js";
import type { ObjectReader, Oid } from "../objects/object.js";
import type { GitRepo } from "../repository.js";
import { DateQueue } from "./queue.js";

/** As much of a commit as a walk needs. */
export interface CommitNode {
  readonly oid: Oid;
  /** None where a shallow clone ends. */
  readonly parents: readonly Oid[];
  /** The committer's, in seconds. */
  readonly date: number;
}

const FROM_ONE = 1;
const FROM_OTHERS = 2;
const COMMON = FROM_ONE | FROM_OTHERS;
/** Reachable from a common ancestor, so not a best one. */
const SUPERSEDED = 4;

const COMMITTER_DATE = /\ncommitter [^\n]*> *(\d+)/;
const RECENT_LIMIT = 256;

const graphs = new WeakMap<GitRepo["shallow"], CommitGraph>();

/** The one graph of `repo`, so that no commit is parsed twice. A new shallow boundary starts a new one. */
export function graphOf(repo: GitRepo): CommitGraph {
  const graph = graphs.get(repo.shallow) ?? new CommitGraph(repo.objects, repo.shallow);
  graphs.set(repo.shallow, graph);
  return graph;
}

/** Ancestry among commits. Every id given must name a commit, not a tag. */
export class CommitGraph {
  private readonly nodes = new Map<Oid, CommitNode>();
  private readonly recent = new Map<Oid, Buffer>();

  constructor(
    private readonly objects: ObjectReader,
    private readonly shallow: ReadonlySet<Oid>,
  ) {}

  node(oid: Oid): CommitNode {
    let node = this.nodes.get(oid);
    if (!node) {
      const data = this.objects.readAs(oid, "commit");
      const text = data.toString("latin1");
      // Slices of `text` would keep every message in memory.
      const parents = parseCommitLinks(oid, text).parents.map((_, at) =>
        data.toString("latin1", 53 + 48 * at, 93 + 48 * at),
      );
      node = { oid, parents: this.shallow.has(oid) ? [] : parents, date: Number(COMMITTER_DATE.exec(text)?.[1] ?? 0) };
      this.nodes.set(oid, node);
      if (this.recent.size >= RECENT_LIMIT) this.recent.clear();
      this.recent.set(oid, data);
    }
    return node;
  }

  /** A commit's content. One that a walk has just met is not read again. */
  content(oid: Oid): Buffer {
    return this.recent.get(oid) ?? this.objects.readAs(oid, "commit");
  }

  /** Whether `ancestor` is `descendant` or can be reached from it. */
  isAncestor(ancestor: Oid, descendant: Oid): boolean {
    return ancestor === descendant || this.commonAncestors(ancestor, [descendant]).some(({ oid }) => oid === ancestor);
  }

  /** The best common ancestors of `one` and a merge of `others`, newest first. */
  mergeBases(one: Oid, ...others: Oid[]): Oid[] {
    if (others.includes(one)) return [one];
    const found = this.commonAncestors(one, others).map(({ oid }) => oid);
    // Where dates run backwards, one candidate can be found before another that descends from it.
    return found.filter((oid) => !found.some((other) => other !== oid && this.isAncestor(oid, other)));
  }

  /** Spreads a mark down from each side until only ancestors of common commits are left. */
  private commonAncestors(one: Oid, others: readonly Oid[]): CommitNode[] {
    const marks = new Map<Oid, number>();
    const queue = new DateQueue<CommitNode>();
    const found = new Set<CommitNode>();
    const marksOf = (oid: Oid): number => marks.get(oid) ?? 0;
    const isLive = ({ oid }: CommitNode): boolean => (marksOf(oid) & SUPERSEDED) === 0;
    const mark = (oid: Oid, added: number): void => {
      if ((marksOf(oid) & added) === added) return;
      marks.set(oid, marksOf(oid) | added);
      queue.push(this.node(oid));
    };
    mark(one, FROM_ONE);
    for (const other of others) mark(other, FROM_OTHERS);
    for (let node = queue.peek(); node && queue.some(isLive); node = queue.peek()) {
      queue.pop();
      const own = marksOf(node.oid);
      if (own === COMMON) found.add(node);
      for (const parent of node.parents) mark(parent, own === COMMON ? own | SUPERSEDED : own);
    }
    return [...found].filter(isLive).sort((a, b) => b.date - a.date);
  }
}
