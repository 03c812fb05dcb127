import { type Candidate, type NamedSample, SimilaritySearch, scanSources } from "../../kernels/similarity.js";
import type { Job } from "../../kernels/workers.js";

export const DESTINATIONS_PER_TASK = 64;
/** Even an empty index takes some milliseconds to set up, in which this many pairs can be scored. */
const PAIRS_WORTH_AN_INDEX = 200;

interface SearchInput {
  /** In path order. */
  readonly sources: readonly NamedSample[];
  /** In order of size. */
  readonly destinations: readonly NamedSample[];
  readonly threshold: number;
}

interface SearchOutput {
  /** For each destination of the task. */
  readonly candidates: Candidate[][];
  readonly pairsScored: number;
}

/** Each thread indexes all the sources for itself, and searches for its share of the destinations. */
export const searchJob: Job<SearchInput, SearchOutput> = {
  name: "search",
  start({ sources, destinations, threshold }) {
    const isFew = sources.length * destinations.length < PAIRS_WORTH_AN_INDEX;
    const search = isFew ? undefined : new SimilaritySearch(sources, threshold);
    return {
      perform(task: number): SearchOutput {
        const scoredBefore = search?.pairsScored ?? 0;
        const share = destinations.slice(task * DESTINATIONS_PER_TASK, (task + 1) * DESTINATIONS_PER_TASK);
        const candidates = share.map((file) => search?.candidatesFor(file) ?? scanSources(sources, file, threshold));
        return { candidates, pairsScored: search ? search.pairsScored - scoredBefore : sources.length * share.length };
      },
      close: () => search?.close(),
    };
  },
};
