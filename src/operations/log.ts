import type { ByteString } from "../bytes.js";
import { ReelError } from "../errors.js";
import { type Commit, parseCommitAsUtf8 } from "../git/objects/commit.js";
import type { Oid } from "../git/objects/object.js";
import { shortRefName } from "../git/refs/names.js";
import type { Repository } from "../git/repository.js";
import { type CommitGraph, type CommitNode, graphOf } from "../git/revisions/graph.js";
import { resolveRange } from "../git/revisions/range.js";
import { allTips, commitsByRef } from "../git/revisions/tips.js";
import { type WalkOptions, walk } from "../git/revisions/walk.js";

export interface LogOptions extends Pick<WalkOptions, "firstParent" | "order" | "reverse"> {
  /** Revisions and ranges. With none, and no `refSets`, the log starts at HEAD. */
  readonly revisions?: readonly ByteString[];
  readonly refSets?: readonly ("all" | "branches" | "tags" | "remotes")[];
  /** True keeps only merges; false leaves them out. */
  readonly merges?: boolean;
  readonly skip?: number;
  readonly maxCount?: number;
}

/** A commit as it is shown: in UTF-8, and without the parents that a shallow clone lacks. */
export class LogEntry {
  readonly oid: Oid;
  readonly parents: readonly Oid[];
  #commit: Commit | undefined;

  constructor(
    private readonly graph: CommitGraph,
    node: CommitNode,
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
  const { revisions = [], refSets = [], firstParent, order } = options;
  const range = resolveRange(repo, revisions.length + refSets.length > 0 ? revisions : [bornHead(repo)]);
  const tips = refSets.flatMap((set) =>
    set === "all" ? allTips(repo) : [...commitsByRef(repo, `refs/${set === "branches" ? "heads" : set}/`).values()],
  );
  const graph = graphOf(repo);
  const nodes = walk(graph, { include: [...tips, ...range.include], exclude: range.exclude, firstParent, order });
  const entries = select(graph, nodes, options);
  return options.reverse ? [...entries].reverse() : entries;
}

function bornHead({ refs }: Repository): Oid {
  const { name, oid } = refs.follow("HEAD");
  if (oid !== undefined) return oid;
  throw new ReelError("unknown-revision", `your current branch '${shortRefName(name)}' does not have any commits yet`);
}

function* select(graph: CommitGraph, nodes: Iterable<CommitNode>, options: LogOptions): Iterable<LogEntry> {
  let { skip = 0, maxCount = -1 } = options;
  if (maxCount === 0) return;
  for (const node of nodes) {
    if ((options.merges !== undefined && options.merges !== node.parents.length > 1) || skip-- > 0) continue;
    yield new LogEntry(graph, node);
    if (--maxCount === 0) return;
  }
}
