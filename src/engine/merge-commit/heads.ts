// What the user asked to merge: the commits, and the words for where each came from.
import { type ByteString, splitLines } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { isOid, type Oid } from "../../git/objects/object.js";
import { parseTag, peelTowards, type Tag } from "../../git/objects/tag.js";
import { isValidRefName, shortRefName } from "../../git/refs/names.js";
import { upstreamOf } from "../../git/refs/upstream.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { expandShorthand, fullRefName } from "../../git/revisions/ref-names.js";
import { tryResolveRevision } from "../../git/revisions/resolve.js";
import { readBytes } from "../../system/disk.js";

export interface MergeHead {
  /** As the user gave it. Conflict markers and the reflog show this. */
  readonly name: ByteString;
  /** What the name stands for: the commit, or a tag of it. */
  readonly object: Oid;
  readonly commit: Oid;
  readonly tag: Tag | undefined;
  /** In the form of FETCH_HEAD, such as `branch 'topic' of .`. */
  readonly origin: ByteString;
}

const REF_KINDS = [
  ["refs/heads/", "branch"],
  ["refs/tags/", "tag"],
  ["refs/remotes/", "remote-tracking branch"],
] as const;

function originOf(repo: GitRepo, given: ByteString, isTag: boolean): ByteString {
  const expanded = given === "@" ? given : expandShorthand(repo, given);
  const name = expanded === given ? given : shortRefName(expanded);
  const ref = fullRefName(repo, given);
  const target = ref === undefined ? "" : repo.refs.follow(ref).name;
  const kind = REF_KINDS.find(([prefix]) => target.startsWith(prefix));
  if (kind) return `${kind[1]} '${name}' of .`;
  const [, branch, steps] = /^([^~^:]+)(\^+|~\d*)$/.exec(name) ?? [];
  if (branch !== undefined && fullRefName(repo, `refs/heads/${branch}`) !== undefined)
    return `branch '${branch}'${/^~0+$/.test(steps ?? "") ? "" : " (early part)"} of .`;
  return `${isTag ? "tag" : "commit"} '${name}'`;
}

function headNamed(repo: GitRepo, name: ByteString, origin?: ByteString): MergeHead {
  const { objects } = repo;
  const object = tryResolveRevision(repo, name, "commit");
  const found = object !== undefined && objects.has(object) ? peelTowards(objects, object, "commit") : undefined;
  if (object === undefined || found?.type !== "commit")
    throw new ReelError("unknown-revision", `${name} - not something we can merge`, { exitCode: 1 });
  const tag = object === found.oid ? undefined : parseTag(object, objects.readAs(object, "tag"));
  return { name, object, commit: found.oid, tag, origin: origin ?? originOf(repo, name, tag !== undefined) };
}

function fetchedHeads(repo: GitRepo): MergeHead[] {
  const text = readBytes(`${repo.gitDir}/FETCH_HEAD`);
  if (text === undefined) throw new ReelError("not-found", "there is no FETCH_HEAD: nothing has been fetched");
  return splitLines(text).flatMap((line) => {
    const [oid = "", purpose, ...origin] = line.split("\t");
    if (!isOid(oid) || origin.length === 0)
      throw new ReelError("corrupt-ref", `not something we can merge in FETCH_HEAD: ${line}`);
    return purpose === "" ? [headNamed(repo, oid, origin.join("\t"))] : [];
  });
}

function upstreamName({ config, refs }: GitRepo): ByteString {
  const refusal = (message: string): ReelError =>
    new ReelError("invalid-argument", message, { hint: "Name the commit to merge." });
  if (config.getBoolean("merge.defaultToUpstream") === false)
    throw refusal("No commit specified and merge.defaultToUpstream not set.");
  const branch = refs.currentBranch();
  if (branch === undefined) throw refusal("No current branch.");
  const upstream = upstreamOf(config, branch);
  if (upstream === undefined) throw refusal("No default upstream defined for the current branch.");
  return upstream;
}

/** With no names, the upstream. `-` is the branch that was checked out before, and FETCH_HEAD all that it lists. */
export function resolveHeads(repo: GitRepo, names: readonly ByteString[]): MergeHead[] {
  const only = names.length > 1 ? undefined : (names[0] ?? upstreamName(repo));
  if (only === undefined) return names.map((name) => headNamed(repo, name));
  return only === "FETCH_HEAD" ? fetchedHeads(repo) : [headNamed(repo, only === "-" ? "@{-1}" : only)];
}

/** The heads that bring something of their own, which neither `ours` nor another head has. */
export function independentHeads(repo: GitRepo, heads: readonly MergeHead[], ours: Oid | undefined): MergeHead[] {
  const graph = graphOf(repo);
  const distinct = heads.filter(({ commit }, at) => heads.findIndex((head) => head.commit === commit) === at);
  return distinct.filter(
    ({ commit }) =>
      !(ours !== undefined && graph.isAncestor(commit, ours)) &&
      !distinct.some((other) => other.commit !== commit && graph.isAncestor(commit, other.commit)),
  );
}

/** Whether only a merge commit would keep this tag's message: the tag is not stored under its own name. */
export function isPassingTag({ refs }: GitRepo, { tag, object }: MergeHead): boolean {
  const ref = `refs/tags/${tag?.name}`;
  return tag !== undefined && !(isValidRefName(ref) && refs.resolve(ref) === object);
}
