// The second phase: finds each side's renames, and opens the postponed directories that they lead into.
import type { RenameContext } from "../../diff/renames/context.js";
import { ancestorsOf, type RepoPath } from "../../git/paths.js";
import type { Collector } from "../collect.js";
import { inHashOrder } from "../hash-order.js";
import type { RenameRules } from "../settings.js";
import { BASE, type MergeState, OURS, SIDES, type Side, THEIRS } from "../state.js";
import { type SideRenames, searchRenames } from "./search.js";
import { type Survey, Surveyor } from "./survey.js";

export type Renames = Readonly<Record<Side, SideRenames>>;

/**
 * If opening every postponed directory would multiply the entries by this much, only those that relevant renames lead
 * into are opened, and other renames count as a deletion and an addition. Messages show the difference, so this is
 * Git's figure.
 */
const GROWTH_WORTH_AVOIDING = 3;

/** All that it keeps between merges follows from object ids, so an earlier merge never changes a later one's result. */
export class RenameFinder {
  private readonly surveyors: Readonly<Record<Side, Surveyor>>;

  constructor(
    objects: MergeState["objects"],
    private readonly rules: RenameRules,
    private readonly context: RenameContext,
  ) {
    this.surveyors = { [OURS]: new Surveyor(objects), [THEIRS]: new Surveyor(objects) };
  }

  /** Leaves no directory postponed. */
  async find(state: MergeState, collector: Collector): Promise<Renames> {
    const surveys = {
      [OURS]: this.surveysOf(state, collector, OURS),
      [THEIRS]: this.surveysOf(state, collector, THEIRS),
    };
    const unopened = [...surveys[OURS], ...surveys[THEIRS]].reduce((total, { size }) => total + size, 0);
    if (state.entries.size + unopened >= GROWTH_WORTH_AVOIDING * state.entries.size) {
      const found = await this.search(collector, surveys);
      if (SIDES.every((side) => found[side].neededLimit === undefined)) {
        return {
          [OURS]: openRelevant(collector, OURS, found[OURS]),
          [THEIRS]: openRelevant(collector, THEIRS, found[THEIRS]),
        };
      }
    }
    for (const side of SIDES) collector.finish(side, () => collector.changes[side].relevant.size > 0);
    return this.search(collector, { [OURS]: [], [THEIRS]: [] });
  }

  private surveysOf(state: MergeState, collector: Collector, side: Side): Survey[] {
    const { relevant, postponed } = collector.changes[side];
    if (relevant.size === 0) return [];
    return inHashOrder(postponed.keys()).map((path) => {
      const { directories } = state.entryAt(path);
      return this.surveyors[side].survey(path, [directories[BASE], directories[side]]);
    });
  }

  private async search({ changes }: Collector, surveys: Record<Side, readonly Survey[]>): Promise<Renames> {
    return {
      [OURS]: await searchRenames(changes[OURS], surveys[OURS], this.rules, this.context),
      [THEIRS]: await searchRenames(changes[THEIRS], surveys[THEIRS], this.rules, this.context),
    };
  }
}

function openRelevant(collector: Collector, side: Side, found: SideRenames): SideRenames {
  const { relevant } = collector.changes[side];
  const sources = new Map([...found.sources].filter(([, source]) => relevant.has(source)));
  const wanted = new Set<RepoPath>([...sources.keys()].flatMap(ancestorsOf));
  collector.finish(side, (directory) => wanted.has(directory));
  return { ...found, sources };
}
