import { type Candidate, type NamedSample, SimilaritySearch } from "../../kernels/similarity.js";
import type { Job } from "../../kernels/workers.js";

export const DESTINATIONS_PER_TASK = 64;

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
    const search = new SimilaritySearch(sources, threshold);
    return {
      perform(task: number): SearchOutput {
        const scoredBefore = search.pairsScored;
        const share = destinations.slice(task * DESTINATIONS_PER_TASK, (task + 1) * DESTINATIONS_PER_TASK);
        const candidates = share.map((destination) => search.candidatesFor(destination));
        return { candidates, pairsScored: search.pairsScored - scoredBefore };
      },
      close: () => search.close(),
    };
  },
};
