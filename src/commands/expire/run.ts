// Releases kept content to Git's garbage collection. No record changes; a new one says what was released.
import { type ByteString, toBuffer } from "../../bytes.js";
import { pathspecOf } from "../../engine/checkout/select.js";
import type { Oid } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { allTips } from "../../git/revisions/tips.js";
import { type History, withHistory } from "../../history/history.js";
import { formatSubstitutes, Redaction } from "../../history/keep/expiry.js";
import { neededObjects, rewriteKeepList } from "../../history/keep/from-log.js";
import { objectsNamedBy } from "../../history/log/events.js";
import { type Invocation, transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";
import { type Purge, purgeVersions } from "../../history/versions/thinning.js";
import { type Versions, withVersions } from "../../history/versions/versions.js";
import { PathRelease } from "./release-paths.js";

interface ExpireOptions {
  /** Release only what operations before this time saved. */
  readonly before?: Date | undefined;
  /** Release only the content at these paths. */
  readonly paths: readonly ByteString[];
}

interface Expiry {
  /** The last operation that is affected; 0 if none is that old. */
  readonly upTo: number;
  /** How many of the objects that the log names are no longer kept. */
  readonly released: number;
  /** Matching paths whose content a ref or the index still holds. */
  readonly stillInUse: readonly RepoPath[];
}

export async function expire(
  repo: GitRepo,
  invocation: Invocation,
  options: ExpireOptions,
): Promise<Expiry & { readonly versions: Purge }> {
  const { dryRun } = invocation;
  const limit = limitOf(options.before);
  // "now" covers what this very command sees when it looks at the files.
  const before = limit === undefined || limit >= Date.now() ? Infinity : limit;
  const expiry = await transact(repo, invocation, async (tx): Promise<Expiry> => {
    const upTo = await lastOperationBefore(tx, options.before);
    if (upTo === 0) return { upTo, released: 0, stillInUse: [] };
    if (options.paths.length > 0) return expirePaths(tx, upTo, options.paths);
    const [now, afterwards] = [await neededObjects(tx.history), await neededObjects(tx.history, upTo)];
    tx.note({ type: "ContentExpired", upTo, paths: [], substitutes: null });
    return { upTo, released: now.oids.size - afterwards.oids.size, stillInUse: [] };
  });
  // The list is derived from the log, so if this is interrupted, running the command again completes it.
  const filter = options.paths.length > 0 ? pathspecOf(repo, options.paths) : undefined;
  const finish = async (history: History, versions: Versions): Promise<Purge> => {
    if (!dryRun) await rewriteKeepList(history);
    if (!dryRun && !filter) await versions.forgetDestroyed(expiry.upTo);
    return purgeVersions(versions, { filter, before, dryRun });
  };
  return {
    ...expiry,
    versions: await withHistory(repo, (history) => withVersions(repo, (versions) => finish(history, versions))),
  };
}

/** A time in whole seconds, such as "now", covers all of that second. */
function limitOf(time: Date | undefined): number | undefined {
  return time && time.getTime() + (time.getMilliseconds() === 0 ? 1000 : 0);
}

/** Observed operations carry their reflog's time, which can be any; so stop at the first that is not old enough. */
async function lastOperationBefore({ history }: Transaction, time: Date | undefined): Promise<number> {
  let upTo = history.tip.operation;
  const limit = limitOf(time);
  if (limit !== undefined) for await (const { id, time } of history.log.operations()) if (time >= limit) upTo = id - 1;
  return upTo;
}

async function expirePaths(tx: Transaction, upTo: number, words: readonly ByteString[]): Promise<Expiry> {
  const { repo, history } = tx;
  const pathspec = pathspecOf(repo, words);
  const release = new PathRelease(repo, pathspec, { commits: allTips(repo), tree: tx.state.index.tree });
  const redaction = Redaction.of(repo);
  const named = new Set<Oid>();
  for await (const { content } of history.log.backward({ operation: upTo + 1, step: 0 })) {
    for (const event of content.events) {
      if (event.type === "IndexChanged") for (const entry of event.added) release.releaseEntry(entry);
      for (const oid of objectsNamedBy(event)) named.add(redaction.standIn(oid) ?? oid);
    }
  }
  release.release([...named].filter((oid) => repo.objects.has(oid)));

  const { substitutes, stillInUse } = release;
  if (substitutes.size > 0) {
    const paths = pathspec.items.map(({ path, isExclude }) => (isExclude ? `:!${path}` : path));
    tx.note({
      type: "ContentExpired",
      upTo,
      paths,
      substitutes: repo.objects.write("blob", toBuffer(formatSubstitutes(substitutes))),
    });
    tx.alsoKeep.push(...[...substitutes.values()].filter((copy) => copy !== undefined));
  }
  return { upTo, released: substitutes.size, stillInUse: [...new Set(stillInUse.values())].sort() };
}
