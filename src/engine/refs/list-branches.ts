import type { ByteString } from "../../bytes.js";
import type { Oid } from "../../git/objects/object.js";
import { peelTowards } from "../../git/objects/tag.js";
import { shortRefName } from "../../git/refs/names.js";
import { symbolicTarget } from "../../git/refs/store.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { resolveCommit, resolveRevision } from "../../git/revisions/resolve.js";
import { compileGlob } from "../../git/text/wildmatch.js";
import { sortRefs } from "./sort-refs.js";

export interface RefQuery {
  /** Globs on the short name. */
  readonly patterns?: readonly ByteString[];
  /** These are revisions. */
  readonly contains?: ByteString | undefined;
  readonly lacks?: ByteString | undefined;
  readonly mergedInto?: ByteString | undefined;
  readonly notMergedInto?: ByteString | undefined;
  /** Any one of these objects will do. */
  readonly pointsAt?: readonly ByteString[];
  /** Keys, as `sortRefs` takes them. */
  readonly sort?: readonly ByteString[];
}

export interface Branch {
  /** The full name, or "HEAD" for a detached HEAD. */
  readonly ref: ByteString;
  readonly commit: Oid;
  /** The ref that a symbolic one points to. */
  readonly target: ByteString | undefined;
}

/** Whether a ref, which points at `oid`, answers the query. */
export function refFilter(repo: GitRepo, query: RefQuery): (ref: ByteString, oid: Oid) => boolean {
  const globs = (query.patterns ?? []).map((pattern) => compileGlob(pattern, { pathname: false, ignoreCase: false }));
  const revisions = [query.contains, query.lacks, query.mergedInto, query.notMergedInto];
  const [contains, lacks, mergedInto, notMergedInto] = revisions.map(
    (revision) => revision && resolveCommit(repo, revision),
  );
  const targets = (query.pointsAt ?? []).map((revision) => resolveRevision(repo, revision));
  const graph = graphOf(repo);
  return (ref, oid) => {
    if (globs.length > 0 && !globs.some((matches) => matches(shortRefName(ref)))) return false;
    if (targets.length > 0 && !targets.includes(oid) && !targets.includes(peelTowards(repo.objects, oid).oid))
      return false;
    if (!revisions.some(Boolean)) return true;
    const { oid: commit, type } = peelTowards(repo.objects, oid);
    return (
      type === "commit" &&
      (!contains || graph.isAncestor(contains, commit)) &&
      (!lacks || !graph.isAncestor(lacks, commit)) &&
      (!mergedInto || graph.isAncestor(commit, mergedInto)) &&
      (!notMergedInto || !graph.isAncestor(commit, notMergedInto))
    );
  };
}

export function listBranches(
  repo: GitRepo,
  query: RefQuery & { readonly local: boolean; readonly remote: boolean },
): Branch[] {
  const { refs } = repo;
  const warn = (name: ByteString): void => repo.environment.warn(`ignoring broken ref ${name}`);
  const found = [
    ...(query.local && refs.currentBranch() === undefined ? [["HEAD", undefined] as const] : []),
    ...(query.local ? refs.list("refs/heads/", warn) : []),
    ...(query.remote ? refs.list("refs/remotes/", warn) : []),
  ];
  const isWanted = refFilter(repo, query);
  const branches = found.flatMap(([ref, value]) => {
    const target = symbolicTarget(value);
    const commit = value === undefined || target ? refs.resolve(ref) : value;
    return commit !== undefined && isWanted(ref, commit) ? [{ ref, commit, target }] : [];
  });
  const detached = branches.splice(0, branches[0]?.ref === "HEAD" ? 1 : 0);
  const sorted = sortRefs(repo, branches, query.sort ?? [], ({ ref, commit }) => ({ name: ref, oid: commit }));
  return [...detached, ...sorted];
}
