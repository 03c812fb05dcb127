// Finds the renames of one side, doing only the work that can change the merge.
import { pairByBaseName } from "../../diff/renames/base-names.js";
import type { RenameContext } from "../../diff/renames/context.js";
import { pairIdentical } from "../../diff/renames/identical.js";
import {
  type Destination,
  destinationAt,
  type Pairing,
  remaining,
  type Source,
  sourceAt,
} from "../../diff/renames/pairing.js";
import { limitNeeded, pairSimilar } from "../../diff/renames/similar.js";
import { EMPTY_BLOB, type Oid } from "../../git/objects/object.js";
import { baseName, joinPath, parentOf, type RepoPath } from "../../git/paths.js";
import { MAX_SCORE } from "../../kernels/similarity.js";
import type { FileAt, SideChanges } from "../collect.js";
import type { RenameRules } from "../settings.js";
import { forEachSurveyed, type Survey } from "./survey.js";
import { DirectoryVotes } from "./votes.js";

export interface SideRenames {
  /** The source of each destination. */
  readonly sources: ReadonlyMap<RepoPath, RepoPath>;
  /** Where each directory that matters went; null for a tie. */
  readonly directories: ReadonlyMap<RepoPath, RepoPath | null>;
  readonly neededLimit?: number | undefined;
}

export const NO_RENAMES: SideRenames = { sources: new Map(), directories: new Map() };

/**
 * `surveys` stand for directories that the walk has not opened. No relevant source lies in one, but its files can be
 * destinations or rivals. With surveys, only the pairs of relevant sources are sure to be complete.
 */
export async function searchRenames(
  changes: SideChanges,
  surveys: readonly Survey[],
  { threshold, limit }: RenameRules,
  context: RenameContext,
): Promise<SideRenames> {
  const { relevant } = changes;
  if (relevant.size === 0) return NO_RENAMES;
  const pairing = pairingOf(changes, surveys, threshold, contentsInvolved(changes, surveys));
  const sources = new Map<RepoPath, RepoPath>();
  const votes = new DirectoryVotes(changes.removedDirectories);
  const record = ({ destinations }: Pairing): void => {
    for (const { path, match } of destinations) {
      if (!match || sources.has(path)) continue;
      sources.set(path, match.source.path);
      votes.count(match.source.path, path);
    }
  };

  pairIdentical(pairing);
  record(pairing);
  if (threshold >= MAX_SCORE) return { ...NO_RENAMES, sources };

  const leaders = votes.leaders();
  await pairByBaseName(pairing, context, {
    isRelevant: ({ path }) => relevant.has(path),
    guessDestination({ path, name }) {
      const leader = leaders.get(parentOf(path));
      return leader ? joinPath(leader, name) : undefined;
    },
  });
  record(pairing);

  const unpaired = remaining(pairing).sources.filter(({ path }) => relevant.has(path));
  votes.closeDecided(unpaired.map(({ path }) => path));
  const sought = unpaired.filter(({ path }) => relevant.get(path) === "content" || votes.awaits(path));
  if (sought.length === 0) return { sources, directories: votes.outcome() };

  const whole = surveys.length === 0 ? pairing : pairingOf(changes, surveys, threshold);
  if (whole !== pairing) pairIdentical(whole);
  const last = {
    ...whole,
    sources: sought,
    destinations: whole.destinations.filter(({ path, match }) => !match && !sources.has(path)),
  };
  const neededLimit = limitNeeded(last, limit);
  if (neededLimit === undefined) await pairSimilar(last, context);
  record(last);
  return { sources, directories: votes.outcome(), neededLimit };
}

/**
 * The blobs whose surveyed files the first two passes must see. Files with one content pair only among themselves, so
 * each such group comes out as it would among all files. The groups needed are those of the walked deletions, which
 * vote, and those of each file named like a relevant source, which is a rival by name unless it is paired.
 */
function contentsInvolved({ deleted, added, relevant }: SideChanges, surveys: readonly Survey[]): Set<Oid> {
  const names = new Set([...relevant.keys()].map(baseName));
  const contents = new Set([...deleted, ...added].map(({ version }) => version.oid));
  forEachSurveyed(surveys, ({ name, version }) => {
    if (names.has(name)) contents.add(version.oid);
  });
  return contents;
}

/** Empty files are left out: that two are alike says nothing. */
function pairingOf(changes: SideChanges, surveys: readonly Survey[], threshold: number, only?: Set<Oid>): Pairing {
  const hasContent = ({ version }: Pick<FileAt, "version">): boolean => version.oid !== EMPTY_BLOB;
  const sources: Source[] = changes.deleted.filter(hasContent).map(({ path, version }) => sourceAt(path, version));
  const destinations: Destination[] = changes.added
    .filter(hasContent)
    .map(({ path, version }) => destinationAt(path, version));
  forEachSurveyed(surveys, (file) => {
    if (only?.has(file.version.oid) === false || !hasContent(file)) return;
    const path = joinPath(file.directory, file.name);
    if (file.isAdded) destinations.push(destinationAt(path, file.version));
    else sources.push(sourceAt(path, file.version));
  });
  return { sources, destinations, threshold, copies: false };
}
