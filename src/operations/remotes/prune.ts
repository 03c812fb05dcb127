// Deletes the remote-tracking refs whose sources are gone, without fetching anything.
import type { ByteString } from "../../bytes.js";
import { refCandidates } from "../../git/refs/names.js";
import { sourceOf } from "../../git/refs/refspec.js";
import { symbolicTarget } from "../../git/refs/store.js";
import type { Repository } from "../../git/repository.js";
import { KEEP_REF } from "../../history/keep.js";
import { type Invocation, transact } from "../../history/transact.js";
import { displayUrl } from "../../transport/address.js";
import { type Listeners, withSource } from "./connect.js";
import { prefixesFor } from "./fetch-map.js";
import { remoteAt } from "./settings.js";

interface Pruned {
  /** Without credentials. */
  readonly url: ByteString;
  readonly refs: readonly ByteString[];
  /** The symbolic refs that point at one of them. */
  readonly dangling: readonly ByteString[];
}

export async function pruneRemote(
  repo: Repository,
  invocation: Invocation,
  name: ByteString,
  onMessage: Listeners["onMessage"],
): Promise<Pruned> {
  const { url, fetch: rules } = remoteAt(repo, name);
  const prefixes = prefixesFor({ given: [], configured: rules, upstreams: [], allTags: false });
  const listed = await withSource(repo, url, { monitor: invocation.monitor, onMessage }, (source) =>
    source.listRefs(prefixes),
  );
  const present = new Set(listed.refs.map((ref) => ref.name));
  const negatives = rules.filter(({ isNegative }) => isNegative);
  const isStale = (local: ByteString): boolean => {
    const sources = rules.flatMap((rule) => sourceOf([rule, ...negatives], local) ?? []);
    return sources.length > 0 && !sources.flatMap(refCandidates).some((source) => present.has(source));
  };
  return transact(repo, invocation, (tx) => {
    const all = [...tx.state.refs].map(([ref, value]) => ({ ref, target: symbolicTarget(value) }));
    const stale = new Set(all.flatMap(({ ref, target }) => (!target && ref !== KEEP_REF && isStale(ref) ? [ref] : [])));
    for (const ref of stale) tx.deleteRef(ref);
    const dangling = all.flatMap(({ ref, target }) => (target && stale.has(target) ? [ref] : []));
    return { url: displayUrl(url), refs: [...stale].sort(), dangling: dangling.sort() };
  });
}
