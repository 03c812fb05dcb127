// Decides which remote refs a fetch takes, and where each goes.

import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { isOid } from "../../git/objects/object.js";
import { isValidRefName, refCandidates } from "../../git/refs/names.js";
import { destinationOf, parseRefspec, type Refspec, sourceOf } from "../../git/refs/refspec.js";
import { type RefValue, symbolicTarget } from "../../git/refs/store.js";
import { KEEP_REF } from "../../history/keep/keep-list.js";
import type { RemoteRef } from "../../transport/types.js";

export interface Mapping {
  readonly remote: RemoteRef;
  /** Undefined for a ref that only goes into FETCH_HEAD. */
  readonly local: ByteString | undefined;
  readonly isForced: boolean;
  /** How FETCH_HEAD lists it, if at all. */
  readonly listing: "merge" | "not-for-merge" | undefined;
}

export interface FetchRules {
  /** From the command line, if any were given there. */
  readonly given: readonly Refspec[];
  readonly configured: readonly Refspec[];
  /** The current branch's upstream refs on this remote. */
  readonly upstreams: readonly ByteString[];
  readonly allTags: boolean;
}

const ALL_TAGS = parseRefspec("refs/tags/*:refs/tags/*");

export function activeRules({ given, configured, allTags }: FetchRules): Refspec[] {
  return [...(given.length > 0 ? given : configured), ...(allTags ? [ALL_TAGS] : [])];
}

/** What to ask the remote to list. */
export function prefixesFor(rules: FetchRules): ByteString[] {
  const sources = [
    ...activeRules(rules)
      .filter(({ isNegative }) => !isNegative)
      .map(({ source }) => source),
    ...rules.upstreams,
  ];
  return [
    ...new Set([
      "HEAD",
      ...sources.flatMap((source) =>
        source.includes("*") ? [source.slice(0, source.indexOf("*"))] : refCandidates(source),
      ),
    ]),
  ];
}

function localName(destination: ByteString): ByteString {
  if (destination.startsWith("refs/")) return destination;
  return /^(?:heads|tags|remotes)\//.test(destination) ? `refs/${destination}` : `refs/heads/${destination}`;
}

export function mapRefs(advertised: readonly RemoteRef[], rules: FetchRules): Mapping[] {
  const { given, configured, upstreams } = rules;
  const byName = new Map(advertised.map((ref) => [ref.name, ref]));
  const lookUp = (source: ByteString): RemoteRef | undefined =>
    isOid(source)
      ? { name: source, oid: source }
      : refCandidates(source || "HEAD")
          .map((name) => byName.get(name))
          .find(Boolean);
  const negatives = activeRules(rules).filter(({ isNegative }) => isNegative);
  const expand = (rule: Refspec, listing: Mapping["listing"]): Mapping[] => {
    const { source, destination, isForced } = rule;
    if (rule.isNegative) return [];
    if (source.includes("*")) {
      return advertised.flatMap((remote) => {
        const local = remote.name === KEEP_REF ? undefined : destinationOf([rule, ...negatives], remote.name);
        return local?.startsWith("refs/") && isValidRefName(local) && local !== KEEP_REF
          ? [{ remote, local, isForced, listing }]
          : [];
      });
    }
    const remote = lookUp(source);
    if (!remote) throw new ReelError("not-found", `couldn't find remote ref ${source}`);
    const local = destination && localName(destination);
    if (local !== undefined && !isValidRefName(local))
      throw new ReelError("invalid-argument", `invalid refspec '${source}:${destination}'`);
    return [{ remote, local, isForced, listing }];
  };

  let mappings: Mapping[];
  if (given.length > 0) {
    mappings = given.flatMap((rule) => expand(rule, "merge"));
    // Whatever is fetched also updates the remote-tracking ref that stands for it.
    for (const { remote } of [...mappings]) {
      const rule = configured.find((candidate) => destinationOf([candidate], remote.name) !== undefined);
      const local = rule && destinationOf(configured, remote.name);
      if (rule && local) mappings.push({ remote, local, isForced: rule.isForced, listing: undefined });
    }
  } else if (configured.length + upstreams.length > 0) {
    const mergesFirst = upstreams.length === 0 && !configured[0]?.source.includes("*");
    mappings = configured.flatMap((rule, place) =>
      expand(rule, place === 0 && mergesFirst ? "merge" : "not-for-merge"),
    );
    for (const remote of upstreams.flatMap((upstream) => lookUp(upstream) ?? [])) {
      const place = mappings.findIndex((mapping) => mapping.remote === remote);
      mappings[place < 0 ? mappings.length : place] = {
        local: undefined,
        isForced: false,
        ...mappings[place],
        remote,
        listing: "merge",
      };
    }
  } else mappings = expand(parseRefspec("HEAD"), "merge");
  return withoutRepeats([...mappings, ...(rules.allTags ? expand(ALL_TAGS, "not-for-merge") : [])]);
}

function withoutRepeats(mappings: readonly Mapping[]): Mapping[] {
  const sources = new Map<ByteString, ByteString>();
  return mappings.filter(({ remote, local, listing }) => {
    const earlier = local === undefined ? undefined : sources.get(local);
    if (local !== undefined && earlier === undefined) sources.set(local, remote.name);
    if (earlier === undefined) return true;
    if (earlier !== remote.name && listing)
      throw new ReelError("invalid-argument", `Cannot fetch both ${earlier} and ${remote.name} to ${local}`);
    return false;
  });
}

/** The local refs that the rules lead to, and whose sources the remote no longer has. */
export function staleRefs(
  refs: ReadonlyMap<ByteString, RefValue>,
  rules: readonly Refspec[],
  advertised: readonly RemoteRef[],
): Map<ByteString, RefValue> {
  const present = new Set(advertised.map(({ name }) => name));
  const negatives = rules.filter(({ isNegative }) => isNegative);
  const isStale = (local: ByteString): boolean => {
    const sources = rules.flatMap((rule) => sourceOf([rule, ...negatives], local) ?? []);
    return sources.length > 0 && !sources.flatMap(refCandidates).some((source) => present.has(source));
  };
  return new Map([...refs].filter(([ref, value]) => !symbolicTarget(value) && ref !== KEEP_REF && isStale(ref)));
}
