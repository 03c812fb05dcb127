// What the revisions given to `diff` ask it to compare.
import type { ByteString } from "../../../bytes.js";
import type { DiffSides } from "../../../engine/reading/diff.js";
import { ReelError } from "../../../errors.js";
import { EMPTY_TREE, type Oid } from "../../../git/objects/object.js";
import { peel, peelTowards } from "../../../git/objects/tag.js";
import type { GitRepo } from "../../../git/repository.js";
import { graphOf } from "../../../git/revisions/graph.js";
import { resolveRange, splitRange } from "../../../git/revisions/range.js";
import { resolveCommit, resolveRevision, resolveTree } from "../../../git/revisions/resolve.js";
import { usageError } from "../../../spec/parse.js";

export type Comparison =
  | { readonly kind: "sides"; readonly sides: DiffSides }
  /** Without `to`, the blob is compared with a file. */
  | { readonly kind: "blobs"; readonly from: ByteString; readonly to: ByteString | undefined }
  | { readonly kind: "merge"; readonly result: Oid; readonly parents: readonly Oid[] };

interface Operand {
  readonly name: ByteString;
  readonly oid: Oid;
  readonly isExcluded?: boolean;
  /** Whether a suffix such as `^!` brought it in. */
  readonly isParent?: boolean;
}

function operandsOf(repo: GitRepo, word: ByteString): Operand[] {
  const range = splitRange(word);
  if (range) return [`^${range.from}`, range.to].flatMap((end) => operandsOf(repo, end));
  if (/^[^:]+\^(?:[@!]|-\d*)$/.test(word)) {
    const { include, exclude } = resolveRange(repo, [word]);
    return [
      ...exclude.map((oid) => ({ name: oid, oid, isExcluded: true, isParent: true })),
      ...include.map((oid) => ({ name: oid, oid, isParent: word.endsWith("@") })),
    ];
  }
  const name = word.replace(/^\^/, "");
  return [{ name, oid: resolveRevision(repo, name, "tree"), isExcluded: name !== word }];
}

/** For `--merge-base`: the first revision gives way to its merge base with the second, or with HEAD. */
export function fromMergeBase(repo: GitRepo, revisions: readonly ByteString[], cached: boolean): ByteString[] {
  const [first = cached ? "HEAD" : undefined, ...rest] = revisions;
  if (first === undefined || rest.length > 1) throw usageError("--merge-base takes one or two commits");
  if (revisions.some(splitRange)) throw new ReelError("invalid-argument", "--merge-base does not work with ranges");
  const [base, another] = graphOf(repo).mergeBases(resolveCommit(repo, first), resolveCommit(repo, rest[0] ?? "HEAD"));
  if (base === undefined) throw new ReelError("not-found", "no merge base found");
  if (another !== undefined) throw new ReelError("ambiguous-revision", "multiple merge bases found");
  return [base, ...rest];
}

export function comparisonOf(repo: GitRepo, revisions: readonly ByteString[], cached: boolean): Comparison {
  const range = revisions.map(splitRange).find(Boolean);
  if (range && (cached || revisions.length > 1)) throw usageError("too many revisions");
  if (range?.isSymmetric) {
    const [base] = graphOf(repo).mergeBases(resolveCommit(repo, range.from), resolveCommit(repo, range.to));
    if (base === undefined) throw new ReelError("not-found", `${revisions[0]}: no merge base`);
    return { kind: "sides", sides: { from: resolveTree(repo, base), to: resolveTree(repo, range.to) } };
  }
  const operands = revisions.flatMap((word) => operandsOf(repo, word));
  const [first, second, third] = operands;
  const treeOf = ({ oid }: Operand): Oid => peel(repo.objects, oid, "tree");
  const blobs = operands.filter(({ oid }) => peelTowards(repo.objects, oid).type === "blob");
  if (first && blobs.length > 0) {
    if (cached || third || blobs.length < operands.length)
      throw usageError("a blob can be compared only with one other blob, or with one file");
    return { kind: "blobs", from: first.name, to: second?.name };
  }
  if (cached && second) throw usageError("too many revisions");
  if (cached) {
    const from = first ? treeOf(first) : repo.refs.resolve("HEAD") ? resolveTree(repo, "HEAD") : EMPTY_TREE;
    return { kind: "sides", sides: { from, to: "index" } };
  }
  if (!first) return { kind: "sides", sides: { from: "index", to: "files" } };
  if (!second) return { kind: "sides", sides: { from: treeOf(first), to: "files" } };
  if (!third) {
    const [from, to] = second.isExcluded ? [second, first] : [first, second];
    return { kind: "sides", sides: { from: treeOf(from), to: treeOf(to) } };
  }
  const result = operands.find(({ isParent }) => !isParent);
  if (!result) throw new ReelError("invalid-argument", "no merge given, only parents.");
  return { kind: "merge", result: treeOf(result), parents: operands.filter((each) => each !== result).map(treeOf) };
}
