import type { ByteString } from "../../bytes.js";
import { refuseTogether } from "../../engine/api/arguments.js";
import { updatesOf } from "../../engine/api/convert.js";
import type { Transfer } from "../../engine/api/notices.js";
import type { FetchOptions } from "../../engine/api/options.js";
import type { RefUpdate } from "../../engine/api/results.js";
import { requireDepth } from "../../engine/remotes/download.js";
import { defaultRemote, remoteNames } from "../../engine/remotes/settings.js";
import { ReelError } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import type { Invocation } from "../../history/transact.js";
import { fetchRemote } from "./one-remote.js";

const UNLIMITED_DEPTH = 0x7fffffff;

function remotesFor(repo: GitRepo, named: ByteString | null, options: FetchOptions): ByteString[] {
  const isBare = named === null && !options.refspecs?.length;
  const { all = isBare && repo.config.getBoolean("fetch.all"), depth, unshallow } = options;
  refuseTogether(options, "depth", "unshallow");
  requireDepth(depth);
  if (all && named !== null) throw new ReelError("invalid-argument", "--all does not take a repository or refspecs");
  if (unshallow && repo.shallow.size === 0)
    throw new ReelError("invalid-argument", "--unshallow on a complete repository does not make sense");
  return all
    ? remoteNames(repo).filter((name) => !repo.config.getBoolean(`remote.${name}.skipFetchAll`))
    : [named ?? defaultRemote(repo, "fetch")];
}

/** One remote that fails does not stop the others. `toMerge` is what FETCH_HEAD marks for merging. */
export async function fetchRemotes(
  repo: GitRepo,
  call: Invocation,
  named: ByteString | null,
  options: FetchOptions,
): Promise<{ updates: RefUpdate[]; toMerge: Oid[] }> {
  const { onNotice, unshallow, depth = unshallow ? UNLIMITED_DEPTH : undefined } = options;
  const remotes = remotesFor(repo, named, options);
  const invocation = { continuation: {}, ...call };
  const [transfers, toMerge, failures]: [(readonly Transfer[])[], Oid[], ReelError[]] = [[], [], []];
  for (const [place, remote] of remotes.entries()) {
    if (remotes.length > 1) await onNotice?.({ kind: "fetching", remote });
    try {
      const fetched = await fetchRemote(repo, invocation, remote, { ...options, depth, append: place > 0 });
      await onNotice?.({ kind: "fetched", url: fetched.url, refs: fetched.refs });
      transfers.push(fetched.refs);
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
