// Git's rename and copy detection for a list of changes, with Git's pairs, scores and order.
import { compareBytes } from "../../bytes.js";
import type { RepoPath } from "../../git/paths.js";
import type { PathChange } from "../../git/trees/changes.js";
import type { Version } from "../../git/trees/tree.js";
import { MAX_SCORE } from "../../kernels/similarity.js";
import type { Monitor } from "../../progress.js";
import { pairByBaseName } from "./base-names.js";
import { type BlobSource, milliseconds, RenameContext, type RenameWork } from "./context.js";
import { pairIdentical } from "./identical.js";
import { type Destination, destinationAt, type Pairing, type Source, sourceAt } from "./pairing.js";
import { limitNeeded, pairSimilar } from "./similar.js";
import { DEFAULT_THRESHOLD } from "./threshold.js";

export type { BlobSource } from "./context.js";
export { parseThreshold, percent } from "./threshold.js";

export interface RenameOptions {
  /** The lowest score, out of 60000, that pairs two files. Half, unless given. */
  readonly threshold?: number;
  /** Also finds copies, of deleted and of modified files. */
  readonly copies?: boolean;
  /** Files that did not change, as further sources of copies. Giving them implies `copies`. */
  readonly unchanged?: ReadonlyMap<RepoPath, Version>;
  /** Gives up the last pass if more than this many squared pairs are left for it. None if 0 or absent. */
  readonly limit?: number;
  readonly monitor?: Monitor;
}

/** With a `source`, this is a rename or copy, and `before` is what the source held. */
export interface FileChange extends PathChange {
  readonly source?: { readonly path: RepoPath; readonly kind: "rename" | "copy"; readonly score: number };
}

interface PassStats {
  readonly pairs: number;
  /** Without the time spent reading. */
  readonly milliseconds: number;
}

export interface RenameStats extends Readonly<RenameWork> {
  readonly sources: number;
  readonly destinations: number;
  readonly identical: PassStats;
  readonly baseNames: PassStats;
  readonly similar: PassStats;
}

export interface RenameResult {
  /** In path order, with a rename or copy at the place of its destination. */
  readonly changes: FileChange[];
  /** If the limit cut the search short, a limit that would not. */
  readonly neededLimit: number | undefined;
  /** Whether the limit left room for a search without the `unchanged` files, which was made instead. */
  readonly skippedUnchanged: boolean;
  readonly stats: RenameStats;
}

const SKIPPED: PassStats = { pairs: 0, milliseconds: 0 };

/** `changes` must be in path order, and have true ids even for content that is not in the object store. */
export async function detectRenames(
  changes: readonly PathChange[],
  blobs: BlobSource,
  options: RenameOptions = {},
): Promise<RenameResult> {
  const pairing = pairingOf(changes, options);
  const context = new RenameContext(blobs, options.monitor);
  try {
    const isOpen = pairing.sources.length > 0 && pairing.destinations.length > 0;
    const isInexact = isOpen && pairing.threshold < MAX_SCORE;
    const identical = isOpen ? await timed(context, () => pairIdentical(pairing)) : SKIPPED;
    const baseNames =
      isInexact && !pairing.copies ? await timed(context, () => pairByBaseName(pairing, context)) : SKIPPED;
    const neededLimit = isInexact ? limitNeeded(pairing, options.limit ?? 0) : undefined;
    const allowed = neededLimit === undefined ? pairing : withoutUnchanged(pairing, options);
    const similar = isInexact && allowed ? await timed(context, () => pairSimilar(allowed, context)) : SKIPPED;
    const sizes = { sources: pairing.sources.length, destinations: pairing.destinations.length };
    return {
      changes: applyPairs(changes, pairing.destinations),
      neededLimit,
      skippedUnchanged: neededLimit !== undefined && allowed !== undefined,
      stats: { ...sizes, identical, baseNames, similar, ...context.work },
    };
  } finally {
    context.close();
  }
}

function pairingOf(changes: readonly PathChange[], options: RenameOptions): Pairing {
  const copies = options.copies === true || options.unchanged !== undefined;
  const sources: Source[] = [];
  const destinations: Destination[] = [];
  for (const { path, before, after } of changes) {
    if (before && (copies || !after)) sources.push(sourceAt(path, before, after !== null));
    else if (after && !before) destinations.push(destinationAt(path, after));
  }
  if (options.unchanged) {
    for (const [path, version] of options.unchanged) sources.push(sourceAt(path, version, true));
    sources.sort((a, b) => compareBytes(a.path, b.path));
  }
  const threshold = Math.ceil(options.threshold ?? 0);
  return { sources, destinations, copies, threshold: threshold > 0 ? threshold : DEFAULT_THRESHOLD };
}

/** What Git falls back on when the limit bites, if that fits within it. */
function withoutUnchanged(pairing: Pairing, { unchanged, limit = 0 }: RenameOptions): Pairing | undefined {
  const narrowed = { ...pairing, sources: pairing.sources.filter(({ path }) => !unchanged?.has(path)) };
  return limitNeeded(narrowed, limit) === undefined ? narrowed : undefined;
}

async function timed(context: RenameContext, pass: () => number | Promise<number>): Promise<PassStats> {
  const start = milliseconds() - context.work.readingMilliseconds;
  const pairs = await pass();
  return { pairs, milliseconds: milliseconds() - context.work.readingMilliseconds - start };
}

/** The last use of a source that is gone is its rename; every other use is a copy. */
function applyPairs(changes: readonly PathChange[], destinations: readonly Destination[]): FileChange[] {
  const used = new Set(destinations.map(({ match }) => match?.source.path));
  const applied: FileChange[] = [];
  let next = 0;
  for (const change of changes) {
    const match = !change.before && change.after ? destinations[next++]?.match : undefined;
    if (match) {
      const { source, score } = match;
      const kind = --source.uses > 0 ? "copy" : "rename";
      const { path, after } = change;
      applied.push({ path, before: source.version, after, source: { path: source.path, kind, score } });
    } else if (change.after || !used.has(change.path)) {
      applied.push(change);
    }
  }
  return applied;
}
