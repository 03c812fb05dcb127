import type { ByteString } from "../../bytes.js";
import { bestFirst, type Candidate, type NamedSample, sizesAllow, UNSCORED } from "../../kernels/similarity.js";
import { report } from "../../progress.js";
import type { RenameContext } from "./context.js";
import { type Destination, type Pairing, pair, type RenameFile, remaining, sampleOf, sizeOf } from "./pairing.js";
import { DESTINATIONS_PER_TASK, searchJob } from "./search-job.js";

/** A worker must build an index of its own, which pays from about this many pairs. */
const PAIRS_PER_WORKER = 10_000_000;

/** The least rename limit under which Git would run the last pass, if `limit` is too low for it. 0 is no limit. */
export function limitNeeded(pairing: Pairing, limit: number): number | undefined {
  const { sources, destinations } = remaining(pairing);
  const exceeded = limit > 0 && sources.length * destinations.length > limit * limit;
  return exceeded ? Math.max(sources.length, destinations.length) : undefined;
}

/** The last pass: pairs what is left, the most similar files first. Returns the number of pairs. */
export async function pairSimilar(pairing: Pairing, context: RenameContext): Promise<number> {
  const left = remaining(pairing);
  if (left.sources.length === 0 || left.destinations.length === 0) return 0;
  const found = await findCandidates(left, context);
  const best = left.destinations
    .flatMap((destination) => found.get(destination)?.map((candidate) => ({ destination, candidate })) ?? [])
    .sort((a, b) => bestFirst(a.candidate, b.candidate));
  let pairs = 0;
  for (const reuse of left.copies ? [false, true] : [false]) {
    for (const { destination, candidate } of best) {
      const source = left.sources[candidate.source];
      if (!source || destination.match || (source.uses > 0 && !reuse)) continue;
      pair(source, destination, candidate.score);
      pairs++;
    }
  }
  return pairs;
}

async function findCandidates(pairing: Pairing, context: RenameContext): Promise<Map<Destination, Candidate[]>> {
  const { sources, destinations, threshold } = pairing;
  let scored = new Set<RenameFile>();
  let searched: Destination[] = [];
  await context.load([...sources, ...destinations], () => {
    scored = new Set(withPartnerInSize(sources, destinations, threshold));
    searched = withPartnerInSize(destinations, sources, threshold);
    return [...scored, ...searched];
  });

  const names = new Map<ByteString, number>();
  const namedSample = (file: RenameFile, isScored: boolean): NamedSample => {
    const name = names.get(file.name) ?? names.size;
    names.set(file.name, name);
    const { size, print } = isScored ? sampleOf(file) : UNSCORED;
    return { size, print, name };
  };
  const found = new Map<Destination, Candidate[]>();
  await context.pool.run(searchJob, {
    input: {
      sources: sources.map((source) => namedSample(source, scored.has(source))),
      destinations: searched.map((destination) => namedSample(destination, true)),
      threshold,
    },
    tasks: Math.ceil(searched.length / DESTINATIONS_PER_TASK),
    workers: Math.floor((scored.size * searched.length) / PAIRS_PER_WORKER),
    onOutput({ candidates, pairsScored }, task) {
      const share = searched.slice(task * DESTINATIONS_PER_TASK, (task + 1) * DESTINATIONS_PER_TASK);
      for (const [index, destination] of share.entries()) found.set(destination, candidates[index] ?? []);
      context.work.pairsScored += pairsScored;
      report(context.monitor, "Finding renames", found.size * sources.length, searched.length * sources.length);
    },
  });
  return found;
}

/** Those of `files` whose size lets them reach the threshold with at least one of `others`, smallest first. */
function withPartnerInSize<File extends RenameFile>(
  files: readonly File[],
  others: readonly RenameFile[],
  threshold: number,
): File[] {
  const sizes = Float64Array.from(others, sizeOf).sort();
  let above = 0;
  return files
    .toSorted((a, b) => sizeOf(a) - sizeOf(b))
    .filter((file) => {
      const size = sizeOf(file);
      while ((sizes[above] ?? size) < size) above++;
      return sizesAllow(size, sizes[above] ?? 0, threshold) || sizesAllow(size, sizes[above - 1] ?? 0, threshold);
    });
}
