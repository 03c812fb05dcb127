// Tells from a commit what it was merged or picked from, where the log holds no `MergeComputed` for it.
import type { ByteString } from "../../bytes.js";
import { formatSignature } from "../../git/identity.js";
import { type Commit, readCommit, subjectOf, treeOfCommit } from "../../git/objects/commit.js";
import { isOid, type Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import type { MergeInputs } from "../../history/log/events.js";
import type { State } from "../../history/state/state.js";

const SEARCH_LIMIT = 10_000;
const MERGED = /: Merge made by (?:the '([a-z]+)')?|^commit \(merge\): |^(?:rebase|pull)[^:]*\(merge\): /;
const PICKED = /^(?:cherry-pick|commit \(cherry-pick\)|(?:rebase|pull)[^:]*\((?:pick|continue|reword|edit)\)): /;
const REVERTED = /\nThis reverts commit ([0-9a-f]{40})(?:, reversing\nchanges made to ([0-9a-f]{40}))?\./;

export interface Derivation {
  readonly kind: "merge" | "pick" | "revert";
  /** What it may have been made from. None if that cannot be told. */
  readonly candidates: readonly MergeInputs[];
}

/** Whether a reflog's message says that git made a commit, rather than moved to one. */
export function tellsOfCommit(label: ByteString): boolean {
  return (
    !/^[^:]*: fast-forward$/i.test(label) &&
    (MERGED.test(label) || PICKED.test(label) || /^(?:commit(?: \(initial\))?|revert): /.test(label))
  );
}

/** `before` is the state just before the commit. Undefined for a commit that is no merge, pick or revert. */
export function derivationOf(repo: GitRepo, label: ByteString, oid: Oid, before: State): Derivation | undefined {
  const commit = readCommit(repo.objects, oid);
  const [ours, ...theirs] = commit.parents;
  if (ours === undefined) return undefined;
  const inputs = (base: Oid | null, ours: Oid, theirs: Oid[], strategy: ByteString | null = null): MergeInputs => ({
    base,
    ours,
    theirs,
    labels: { base: "base", ours: "HEAD", theirs },
    strategy,
    options: [],
  });
  if (theirs.length > 0) return { kind: "merge", candidates: [inputs(null, ours, theirs, MERGED.exec(label)?.[1])] };

  const treeOf = (id: Oid | undefined): Oid => treeOfCommit(repo.objects, id);
  const parentsOf = (id: Oid): readonly (Oid | undefined)[] => {
    const { parents } = readCommit(repo.objects, id);
    return parents.length > 0 ? parents : [undefined];
  };
  const named = (name: string): Oid | undefined => before.files.get(name)?.slice(0, 40);
  const [, reverted = named("REVERT_HEAD"), mainline] = REVERTED.exec(commit.message) ?? [];
  const isPick = PICKED.test(label) || before.files.has("CHERRY_PICK_HEAD");
  if (!isPick && (label.startsWith("revert: ") || reverted)) {
    const candidates = reverted
      ? [inputs(treeOf(reverted), treeOf(ours), [treeOf(mainline ?? parentsOf(reverted)[0])])]
      : [];
    return { kind: "revert", candidates };
  }
  if (!isPick) return undefined;
  const stated = named("CHERRY_PICK_HEAD") ?? (label.includes("(continue): ") ? named("REBASE_HEAD") : undefined);
  const originals = stated ? [stated] : findOriginals(repo, oid, commit, before);
  const candidates = originals.flatMap((original) =>
    parentsOf(original).map((parent) => inputs(treeOf(parent), treeOf(ours), [treeOf(original)])),
  );
  return { kind: "pick", candidates };
}

/** A pick keeps its original's author, date and subject, and the original cannot be older than that date. */
function findOriginals(repo: GitRepo, pick: Oid, { author, message }: Commit, before: State): Oid[] {
  const graph = graphOf(repo);
  const [signature, subject] = [formatSignature(author), subjectOf(message)];
  const cited = [...message.matchAll(/^\(cherry picked from commit ([0-9a-f]{40})\)$/gm)].at(-1)?.[1];
  const tips = [cited ?? "", ...before.refs.values()];
  const queue = new Set(tips.filter((tip) => isOid(tip) && repo.objects.header(tip)?.type === "commit"));
  const found: Oid[] = [];
  for (const oid of queue) {
    const { date, parents } = graph.node(oid);
    if (date < author.when.seconds) continue;
    if (queue.size < SEARCH_LIMIT) for (const parent of parents) queue.add(parent);
    if (oid === pick || !graph.content(oid).includes(`> ${author.when.seconds} `)) continue;
    const other = readCommit(repo.objects, oid);
    if (formatSignature(other.author) === signature && subjectOf(other.message) === subject) found.push(oid);
  }
  return found;
}
