// Fetches from one remote: downloads, moves the refs, and writes FETCH_HEAD.
import type { ByteString } from "../../bytes.js";
import type { Transfer } from "../../engine/api/notices.js";
import type { FetchOptions } from "../../engine/api/options.js";
import { withSource } from "../../engine/remotes/connect.js";
import { download } from "../../engine/remotes/download.js";
import { branchSetting, remoteAt } from "../../engine/remotes/settings.js";
import { hasCode, ReelError } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import { peelTowards } from "../../git/objects/tag.js";
import { shortRefName } from "../../git/refs/names.js";
import { parseRefspec, type Refspec } from "../../git/refs/refspec.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { branchesInUseElsewhere } from "../../git/worktrees.js";
import { type Invocation, transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";
import { writeFile } from "../../system/disk.js";
import { displayUrl } from "../../transport/address.js";
import type { RemoteRef } from "../../transport/types.js";
import { activeRules, type FetchRules, type Mapping, mapRefs, prefixesFor, staleRefs } from "./ref-map.js";
import { followRemoteHead } from "./remote-head.js";

interface Fetched {
  /** As it may be shown: with no credentials and no `.git`. */
  readonly url: ByteString;
  readonly refs: readonly Transfer[];
  /** What a pull would merge. */
  readonly toMerge: readonly Oid[];
}

/** `name` may be a URL. `append` adds to FETCH_HEAD instead of replacing it. */
export async function fetchRemote(
  repo: GitRepo,
  invocation: Invocation,
  name: ByteString,
  options: FetchOptions & { readonly append?: boolean },
): Promise<Fetched> {
  const { config } = repo;
  const { monitor } = invocation;
  const onMessage = options.terminal?.onRemoteText ?? repo.environment.warn;
  const remote = remoteAt(repo, name);
  const tagOption = remote.name && config.get(`remote.${name}.tagOpt`);
  const tags = options.tags ?? (tagOption ? tagOption === "--tags" : undefined);
  const prunes =
    options.prune ??
    (remote.name ? config.getBoolean(`remote.${name}.prune`) : undefined) ??
    config.getBoolean("fetch.prune");
  // As in Git, tags are pruned only along with branches, and only for a remote that has a name.
  const prunesTags = Boolean(
    prunes &&
      remote.name &&
      (options.pruneTags ?? config.getBoolean(`remote.${name}.pruneTags`) ?? config.getBoolean("fetch.pruneTags")),
  );
  const rules: FetchRules = {
    given: (options.refspecs ?? []).map(parseRefspec),
    configured: remote.fetch,
    upstreams: branchSetting(repo, "remote").at(-1) === name ? branchSetting(repo, "merge") : [],
    allTags: tags === true || prunesTags,
  };
  const follows = tags === undefined && activeRules(rules).some(({ destination }) => destination !== undefined);

  const listPath = `${repo.gitDir}/FETCH_HEAD`;
  // If the fetch fails, nobody should go on to merge what an earlier one listed.
  if (!options.append && !invocation.dryRun) writeFile(listPath, "");

  const { advertised, mappings } = await withSource(repo, remote, { monitor, onMessage }, async (source) => {
    const { refs: advertised } = await source.listRefs([...prefixesFor(rules), ...(follows ? ["refs/tags/"] : [])]);
    const mappings = mapRefs(advertised, rules);
    requireNotCheckedOut(repo, mappings);
    const followsTag = follows ? (tag: RemoteRef): boolean => repo.refs.read(tag.name) === undefined : undefined;
    const wanted = mappings.map((mapping) => mapping.remote);
    for (const tag of await download(repo, source, { wanted, advertised, depth: options.depth, followsTag, monitor })) {
      mappings.push({ remote: tag, local: tag.name, isForced: false, listing: "not-for-merge" });
    }
    return { advertised, mappings };
  });

  const url = displayUrl(remote.url).replace(/(?<=.)(?:\.git)?\/*$/s, "");
  const action =
    repo.environment.variables.GIT_REFLOG_ACTION ?? [invocation.command, ...invocation.args.map(displayUrl)].join(" ");
  const ordered = (["merge", "not-for-merge", undefined] as const).flatMap((listing) =>
    mappings.filter((mapping) => mapping.listing === listing),
  );
  const refs = await transact(repo, invocation, (tx) => {
    const pruned = prunes ? prune(tx, activeRules({ ...rules, allTags: prunesTags }), advertised) : [];
    const moved = ordered.map((mapping) => updateRef(tx, mapping, mapping.isForced || Boolean(options.force), action));
    const refused = moved.find(({ change }) => change === "rejected");
    if (refused && options.atomic)
      throw new ReelError("overlap", `${refused.destination} was rejected (${refused.reason}), so no ref was moved`, {
        exitCode: 1,
      });
    if (rules.given.length === 0) followRemoteHead(tx, remote, advertised);
    tx.endStep(`fetch from ${remote.name ?? url}`);
    return [...pruned, ...moved];
  });

  const isCommit = (oid: Oid): boolean => peelTowards(repo.objects, oid).type === "commit";
  const toMerge = ordered.filter(({ remote, listing }) => listing === "merge" && isCommit(remote.oid));
  if (!invocation.dryRun) {
    const lines = ordered
      .filter(({ listing }) => listing)
      .map((mapping) => fetchHeadLine(mapping.remote, toMerge.includes(mapping), url));
    writeFile(listPath, lines.join(""), { flags: "a" });
  }
  return { url, refs, toMerge: toMerge.map(({ remote }) => peelTowards(repo.objects, remote.oid).oid) };
}

function requireNotCheckedOut(repo: GitRepo, mappings: readonly Mapping[]): void {
  const places = branchesInUseElsewhere(repo);
  const current = repo.refs.currentBranch();
  if (current && repo.workTree) places.set(current, repo.workTree);
  const taken = mappings.find(({ local }) => local !== undefined && places.has(local))?.local;
  if (taken)
    throw new ReelError(
      "checked-out-elsewhere",
      `refusing to fetch into branch '${taken}' checked out at '${places.get(taken)}'`,
    );
}

function prune(tx: Transaction, rules: readonly Refspec[], advertised: readonly RemoteRef[]): Transfer[] {
  const patterns = rules.filter(({ source, isNegative }) => isNegative || source.includes("*"));
  return [...staleRefs(tx.state.refs, patterns, advertised)].map(([local, from]) => {
    tx.deleteRef(local);
    return { source: null, destination: local, from, to: null, change: "deleted", reason: null };
  });
}

function updateRef(tx: Transaction, { remote, local }: Mapping, force: boolean, action: ByteString): Transfer {
  const { objects } = tx.repo;
  const from = local === undefined ? undefined : tx.repo.refs.resolve(local);
  const result = (change: Transfer["change"], reason: ByteString | null = null): Transfer => ({
    source: remote.name,
    destination: local ?? null,
    from: from ?? null,
    to: remote.oid,
    change,
    reason,
  });
  if (local === undefined) return result("new");
  if (from === remote.oid) return result("none");

  const [old, now] = [from, remote.oid].map((oid) => (oid && objects.has(oid) ? peelTowards(objects, oid) : undefined));
  const isTag = local.startsWith("refs/tags/");
  const areCommits = old?.type === "commit" && now?.type === "commit";
  const change =
    from === undefined || (!areCommits && !isTag)
      ? "new"
      : !isTag && old && now && graphOf(tx.repo).isAncestor(old.oid, now.oid)
        ? "fast-forward"
        : "forced";
  if (change === "forced" && !force)
    return result("rejected", isTag ? "would clobber existing tag" : "non-fast-forward");
  if (local.startsWith("refs/heads/") && objects.header(remote.oid)?.type !== "commit")
    return result("rejected", "a branch must point at a commit");
  const kind = remote.name.startsWith("refs/tags/") ? "tag" : remote.name.startsWith("refs/heads/") ? "head" : "ref";
  const messages = {
    new: `storing ${kind}`,
    "fast-forward": "fast-forward",
    forced: isTag ? "updating tag" : "forced-update",
  };
  try {
    tx.moveRef(local, remote.oid, `${action}: ${messages[change]}`);
  } catch (error) {
    if (!hasCode(error, "already-exists")) throw error;
    return result("rejected", `${error.rawMessage}; try --prune`);
  }
  return result(change);
}

function fetchHeadLine({ name, oid }: RemoteRef, isForMerge: boolean, url: ByteString): ByteString {
  const kind =
    { heads: "branch ", tags: "tag ", remotes: "remote-tracking branch " }[
      /^refs\/(heads|tags|remotes)\//.exec(name)?.[1] ?? ""
    ] ?? "";
  const what = name === "HEAD" ? "" : `${kind}'${shortRefName(name)}' of `;
  return `${oid}\t${isForMerge ? "" : "not-for-merge"}\t${what}${url.replaceAll("\n", "\\n")}\n`;
}
