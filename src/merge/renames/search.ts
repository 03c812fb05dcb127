// Finds the renames of one side, doing only the work that can change the merge.
import { pairByBaseName } from "../../diff/renames/base-names.js";
import type { RenameContext } from "../../diff/renames/context.js";
import { pairIdentical } from "../../diff/renames/identical.js";
import { type Pairing, remaining } from "../../diff/renames/pairing.js";
import { limitNeeded, pairSimilar } from "../../diff/renames/similar.js";
import { joinPath, parentOf, type RepoPath } from "../../git/paths.js";
import { MAX_SCORE } from "../../kernels/similarity.js";
import type { SideChanges } from "../collect.js";
import type { RenameRules } from "../settings.js";
import { filesInvolved, unpairedDestinations } from "./candidates.js";
import type { Survey } from "./survey.js";
import { DirectoryVotes } from "./votes.js";

export interface SideRenames {
  /** The source of each destination. */
  readonly sources: ReadonlyMap<RepoPath, RepoPath>;
  /** Where each directory that matters went; null for a tie. */
  readonly directories: ReadonlyMap<RepoPath, RepoPath | null>;
  readonly neededLimit?: number | undefined;
}

const NO_RENAMES: SideRenames = { sources: new Map(), directories: new Map() };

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
  const pairing = { ...filesInvolved(changes, surveys), threshold, copies: false };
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

  const destinations = unpairedDestinations(changes, surveys).filter(({ path }) => !sources.has(path));
  const last = { ...pairing, sources: sought, destinations };
  const neededLimit = limitNeeded(last, limit);
  if (neededLimit === undefined) await pairSimilar(last, context);
  record(last);
  return { sources, directories: votes.outcome(), neededLimit };
}
