import type { ByteString } from "../../bytes.js";
import type { RepoPath } from "../../git/paths.js";
import { MAX_SCORE, similarity, sizesAllow } from "../../kernels/similarity.js";
import type { RenameContext } from "./context.js";
import {
  type Destination,
  type Pairing,
  pair,
  type RenameFile,
  remaining,
  type Source,
  sampleOf,
  sizeOf,
} from "./pairing.js";

/** What a merge knows and a plain comparison does not. */
interface BaseNameHints {
  /** A source that is not relevant is left unpaired, but still keeps its name from being unique. */
  readonly isRelevant?: (source: Source) => boolean;
  /** Where a source whose name is not unique would be, had it moved with its neighbours. */
  readonly guessDestination?: (source: Source) => RepoPath | undefined;
}

/**
 * The second pass, which Git skips when it looks for copies: pairs files that kept their base name, if they score at
 * least halfway from the threshold to identity. Returns the number of pairs.
 */
export async function pairByBaseName(pairing: Pairing, context: RenameContext, hints?: BaseNameHints): Promise<number> {
  const threshold = (pairing.threshold + MAX_SCORE) >> 1;
  const proposed = propose(remaining(pairing), hints ?? {});
  const isPossible = ([from, to]: [Source, Destination]): boolean => sizesAllow(sizeOf(from), sizeOf(to), threshold);
  await context.load(proposed.flat(), () => proposed.filter(isPossible).flat());
  let pairs = 0;
  for (const [source, destination] of proposed.filter(isPossible)) {
    if (destination.match) continue;
    const score = similarity(sampleOf(source), sampleOf(destination));
    context.work.pairsScored++;
    if (score < threshold) continue;
    pair(source, destination, score);
    pairs++;
  }
  return pairs;
}

function propose({ sources, destinations }: Pairing, hints: BaseNameHints): [Source, Destination][] {
  const sourceNamed = byUniqueName(sources);
  const destinationNamed = byUniqueName(destinations);
  const destinationAt = new Map(hints.guessDestination ? destinations.map((file) => [file.path, file]) : []);
  const proposed: [Source, Destination][] = [];
  for (const source of sources) {
    if (!destinationNamed.has(source.name) || hints.isRelevant?.(source) === false) continue;
    const namesake = sourceNamed.get(source.name) && destinationNamed.get(source.name);
    const destination = namesake ?? destinationAt.get(hints.guessDestination?.(source) ?? "");
    if (destination) proposed.push([source, destination]);
  }
  return proposed;
}

/** A name that several files share maps to null. */
function byUniqueName<File extends RenameFile>(files: readonly File[]): Map<ByteString, File | null> {
  const named = new Map<ByteString, File | null>();
  for (const file of files) named.set(file.name, named.has(file.name) ? null : file);
  return named;
}
