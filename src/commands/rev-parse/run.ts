// What one argument of `rev-parse` stands for. Unlike in a walk, tags are not peeled and the order matters.
import type { ByteString } from "../../bytes.js";
import type { Scope } from "../../engine/api/scope.js";
import type { Oid } from "../../git/objects/object.js";
import { peel } from "../../git/objects/tag.js";
import { OWN_REFS, shortRefName } from "../../git/refs/names.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { splitRange } from "../../git/revisions/range.js";
import { matchingRefs } from "../../git/revisions/ref-names.js";
import { resolveCommit, resolveRevision, resolveTree } from "../../git/revisions/resolve.js";
import { literalLength, wildmatch } from "../../git/text/wildmatch.js";

export interface NamedObject {
  readonly oid: Oid;
  /** What it was called, unless it was only implied. */
  readonly name?: ByteString;
  readonly isExcluded?: boolean;
}

/** `A` or `^A`. */
export function singleRevision(repo: GitRepo, word: ByteString): NamedObject {
  const name = word.replace(/^\^/, "");
  return { oid: resolveRevision(repo, name), name, isExcluded: name !== word };
}

/** `A..B`, `A...B`, `A^@`, `A^!` or `A^-`; undefined for any other word. */
export function severalRevisions(repo: GitRepo, word: ByteString): NamedObject[] | undefined {
  const named = (name: ByteString): NamedObject => ({ oid: resolveRevision(repo, name, "commit"), name });
  const ends = splitRange(word);
  if (ends) {
    const [from, to] = [named(ends.from), named(ends.to)];
    if (!ends.isSymmetric) return [to, { ...from, isExcluded: true }];
    const bases = graphOf(repo).mergeBases(
      peel(repo.objects, from.oid, "commit"),
      peel(repo.objects, to.oid, "commit"),
    );
    return [to, from, ...bases.map((oid) => ({ oid, isExcluded: true }))];
  }
  const [, base, suffix, number = "1"] = /^([^:]+)\^([@!]|-([1-9]\d*)?)$/s.exec(word) ?? [];
  if (base === undefined) return undefined;
  const { parents } = graphOf(repo).node(resolveCommit(repo, base));
  if (suffix === "@") return parents.map((oid) => ({ oid }));
  const excluded = suffix === "!" ? parents : [resolveCommit(repo, `${base}^${number}`)];
  return [named(base), ...excluded.map((oid) => ({ oid, isExcluded: true }))];
}

/** The refs below `prefix`. A pattern without a wildcard names a directory of refs. */
export function idsOfRefsBelow(repo: GitRepo, prefix: ByteString, pattern = "*"): NamedObject[] {
  const glob = literalLength(pattern) < pattern.length ? pattern : pattern.replace(/\/?$/, "/*");
  const refs = repo.refs.list(prefix, (name) => repo.environment.warn(`ignoring broken ref ${name}`));
  return [...refs.keys()].flatMap((name) => {
    const oid = !name.startsWith(OWN_REFS) && wildmatch(prefix + glob, name) && repo.refs.resolve(name);
    return oid ? [{ oid, name: shortRefName(prefix) === "" ? shortRefName(name) : name }] : [];
  });
}

/** The shortest name that means `full`. With `isStrict` it fits no other ref; without, none that Git would prefer. */
export function unambiguousName(repo: GitRepo, full: ByteString, isStrict: boolean): ByteString {
  const forms = [
    /^refs\/remotes\/(.+)\/HEAD$/s.exec(full)?.[1] ?? [],
    shortRefName(full),
    full.replace(/^refs\//, ""),
  ].flat();
  const fits = (short: ByteString): boolean => {
    const matches = matchingRefs(repo, short);
    return matches[0]?.name === full && (!isStrict || matches.length === 1);
  };
  return forms.find(fits) ?? full;
}

export function resolve({ repo }: Scope, revision: ByteString): Oid {
  return resolveRevision(repo, revision);
}

export function treeOf({ repo }: Scope, revision: ByteString): Oid {
  return resolveTree(repo, revision);
}
