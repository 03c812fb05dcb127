import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import type { Oid } from "../objects/object.js";
import { peelTowards } from "../objects/tag.js";
import type { GitRepo } from "../repository.js";
import { graphOf } from "./graph.js";
import { resolveCommit, resolveRevision } from "./resolve.js";

/** The commits that can be reached from `include` but not from `exclude`. */
export interface RevisionRange {
  readonly include: readonly Oid[];
  readonly exclude: readonly Oid[];
  /** The A of each `A...B`. */
  readonly left?: readonly Oid[];
}

export function negated({ include, exclude }: RevisionRange): RevisionRange {
  return { include: exclude, exclude: include };
}

export function joinRanges(ranges: readonly RevisionRange[]): RevisionRange {
  const all = (part: keyof RevisionRange): Oid[] => ranges.flatMap((range) => range[part] ?? []);
  return { include: all("include"), exclude: all("exclude"), left: all("left") };
}

/** The two ends of `A..B` or `A...B`, with HEAD for one that is left out; undefined for any other text. */
export function splitRange(text: ByteString): { from: ByteString; to: ByteString; isSymmetric: boolean } | undefined {
  // Dots inside braces, or in the path or pattern after a colon, are not an operator.
  const bare = text.replace(/\{[^{}]*\}|:.*/gs, (part) => " ".repeat(part.length));
  const dots = /\.\.\.?/.exec(bare);
  if (!dots || text === "..") return undefined;
  const [from, to] = [text.slice(0, dots.index), text.slice(dots.index + dots[0].length)];
  return { from: from || "HEAD", to: to || "HEAD", isSymmetric: dots[0] === "..." };
}

/** Reads arguments such as `A`, `^A`, `A..B`, `A...B`, `A^@`, `A^!` and `A^-` as one set of commits. */
export function resolveRange(repo: GitRepo, words: readonly ByteString[]): RevisionRange {
  const ranges = words.map((word) => {
    if (!word.startsWith("^")) return resolveWord(repo, word);
    if (splitRange(word)) throw new ReelError("unknown-revision", `bad revision '${word}'`);
    return negated(resolveWord(repo, word.slice(1)));
  });
  return joinRanges(ranges);
}

function resolveWord(repo: GitRepo, word: ByteString): RevisionRange {
  const ends = splitRange(word);
  if (ends) {
    const [from, to] = [resolveCommit(repo, ends.from), resolveCommit(repo, ends.to)];
    return ends.isSymmetric
      ? { include: [from, to], exclude: graphOf(repo).mergeBases(from, to), left: [from] }
      : { include: [to], exclude: [from] };
  }
  const [, base, suffix, number] = /^(.+)\^([@!]|-([1-9]\d*)?)$/s.exec(word) ?? [];
  if (base === undefined) {
    // A tree or blob has no history, and Git passes over it.
    const { oid, type } = peelTowards(repo.objects, resolveRevision(repo, word, "commit"));
    return { include: type === "commit" ? [oid] : [], exclude: [] };
  }
  const { oid, parents } = graphOf(repo).node(resolveCommit(repo, base));
  if (suffix === "@") return { include: parents, exclude: [] };
  return { include: [oid], exclude: suffix === "!" ? parents : [resolveCommit(repo, `${base}^${number ?? 1}`)] };
}
