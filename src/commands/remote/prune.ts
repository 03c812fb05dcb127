// Deletes the remote-tracking refs whose sources are gone, without fetching anything.
import type { ByteString } from "../../bytes.js";
import { type Listeners, withSource } from "../../engine/remotes/connect.js";
import { remoteAt } from "../../engine/remotes/settings.js";
import { symbolicTarget } from "../../git/refs/store.js";
import type { GitRepo } from "../../git/repository.js";
import { type Invocation, transact } from "../../history/transact.js";
import { displayUrl } from "../../transport/address.js";
import { prefixesFor, staleRefs } from "../fetch/ref-map.js";

interface Pruned {
  /** Without credentials. */
  readonly url: ByteString;
  readonly refs: readonly ByteString[];
  /** The symbolic refs that point at one of them. */
  readonly dangling: readonly ByteString[];
}

export async function pruneRemote(
  repo: GitRepo,
  invocation: Invocation,
  name: ByteString,
  onMessage: Listeners["onMessage"],
): Promise<Pruned> {
  const remote = remoteAt(repo, name);
  const { url, fetch: rules } = remote;
  const prefixes = prefixesFor({ given: [], configured: rules, upstreams: [], allTags: false });
  const listed = await withSource(repo, remote, { monitor: invocation.monitor, onMessage }, (source) =>
    source.listRefs(prefixes),
  );
  return transact(repo, invocation, (tx) => {
    const all = [...tx.state.refs].map(([ref, value]) => ({ ref, target: symbolicTarget(value) }));
    const stale = new Set(staleRefs(tx.state.refs, rules, listed.refs).keys());
    for (const ref of stale) tx.deleteRef(ref);
    const dangling = all.flatMap(({ ref, target }) => (target && stale.has(target) ? [ref] : []));
    return { url: displayUrl(url), refs: [...stale].sort(), dangling: dangling.sort() };
  });
}
