import type { ByteString } from "../../bytes.js";
import { type FetchedRef, fetch as fetchRemote } from "../../commands/fetch/run.js";
import { updatesOf } from "../../engine/api/convert.js";
import type { Transfer } from "../../engine/api/notices.js";
import type { FetchOptions } from "../../engine/api/options.js";
import type { RefUpdate } from "../../engine/api/results.js";
import { requireDepth } from "../../engine/remotes/download.js";
import { remoteNames } from "../../engine/remotes/settings.js";
import { ReelError } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import type { Invocation } from "../../history/transact.js";
import { flagsOf, refuseTogether, remoteAnd } from "../command-line.js";
import type { Scope } from "../legacy.js";

const UNLIMITED_DEPTH = 0x7fffffff;

export function transferOf({ source, local, from, to, change, reason }: FetchedRef): Transfer {
  return {
    source: source ?? null,
    destination: local ?? null,
    from: from ?? null,
    to: to ?? null,
    change: change === "pruned" ? "deleted" : change,
    reason: reason ?? null,
  };
}

function remotesFor(repo: GitRepo, named: ByteString | null, options: FetchOptions): (ByteString | undefined)[] {
  const isBare = named === null && !options.refspecs?.length;
  const { all = isBare && repo.config.getBoolean("fetch.all"), depth, unshallow } = options;
  refuseTogether(options, "depth", "unshallow");
  requireDepth(depth);
  if (all && named !== null) throw new ReelError("invalid-argument", "--all does not take a repository or refspecs");
  if (unshallow && repo.shallow.size === 0)
    throw new ReelError("invalid-argument", "--unshallow on a complete repository does not make sense");
  return all
    ? remoteNames(repo).filter((name) => !repo.config.getBoolean(`remote.${name}.skipFetchAll`))
    : [named ?? undefined];
}

/** One remote that fails does not stop the others. `toMerge` is what FETCH_HEAD marks for merging. */
export async function fetchRemotes(
  repo: GitRepo,
  call: Invocation,
  named: ByteString | null,
  options: FetchOptions,
): Promise<{ updates: RefUpdate[]; toMerge: Oid[] }> {
  const { onNotice, terminal, unshallow, depth = unshallow ? UNLIMITED_DEPTH : undefined } = options;
  const remotes = remotesFor(repo, named, options);
  const [invocation, onMessage] = [{ continuation: {}, ...call }, terminal?.onRemoteText ?? repo.environment.warn];
  const [transfers, toMerge, failures]: [Transfer[][], Oid[], ReelError[]] = [[], [], []];
  for (const [place, remote] of remotes.entries()) {
    if (remote && remotes.length > 1) await onNotice?.({ kind: "fetching", remote });
    try {
      const fetched = await fetchRemote(repo, invocation, { ...options, remote, depth, append: place > 0, onMessage });
      const refs = fetched.refs.map(transferOf);
      await onNotice?.({ kind: "fetched", url: fetched.url, refs });
      transfers.push(refs);
      toMerge.push(...fetched.toMerge);
    } catch (error) {
      if (remotes.length === 1 || !(error instanceof ReelError) || error.code === "aborted") throw error;
      failures.push(new ReelError(error.code, `could not fetch ${remote}: ${error.rawMessage}`));
    }
  }
  if (failures[0])
    throw new ReelError(failures[0].code, failures.map(({ rawMessage }) => rawMessage).join("\nerror: "), {
      exitCode: 1,
    });
  return { updates: updatesOf(transfers.flat()), toMerge };
}

export async function fetch(
  { repo, invocation }: Scope,
  given: ByteString | null | undefined,
  options: FetchOptions,
): Promise<RefUpdate[]> {
  const remote = given === undefined && !options.all ? "origin" : (given ?? null);
  const words = ["fetch", ...flagsOf(options, { refspecs: null }), ...remoteAnd(remote, options.refspecs)];
  return (await fetchRemotes(repo, invocation(words, options), remote, options)).updates;
}
