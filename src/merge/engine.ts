// The three-way merge of trees, with the results of Git's `ort`. docs/merging.md describes its phases.
import type { RenameContext } from "../diff/renames/context.js";
import { readCommit } from "../git/objects/commit.js";
import { EMPTY_TREE, type Oid } from "../git/objects/object.js";
import type { CommitGraph } from "../git/revisions/graph.js";
import { Collector } from "./collect.js";
import { arrivalsOf, followDirectories } from "./renames/directories.js";
import { RenameFinder } from "./renames/finder.js";
import { followRenames } from "./renames/follow.js";
import type { MergeResult } from "./result.js";
import type { MergeLabels, MergeObjects, MergeSettings, MergeTrees } from "./settings.js";
import { MergeState, SIDES } from "./state.js";
import { shiftTree } from "./subtree.js";
import { writeResult } from "./write.js";

interface MergeSources {
  readonly objects: MergeObjects;
  readonly graph: CommitGraph;
  /** The engine closes it. */
  readonly renameContext: RenameContext;
  abbreviate(oid: Oid): string;
}

type SideLabels = Omit<MergeLabels, "base">;

/** A commit, or a merge of several that is stored only as a tree. */
interface Tip {
  readonly tree: Oid;
  readonly commits: readonly Oid[];
}

const BASE_LABELS: SideLabels = { ours: "Temporary merge branch 1", theirs: "Temporary merge branch 2" };

/** Reads and writes nothing but objects. Use one engine for a series of picks, one merge at a time, then close it. */
export class MergeEngine {
  private readonly finder: RenameFinder | undefined;

  constructor(
    private readonly sources: MergeSources,
    private readonly settings: MergeSettings,
  ) {
    this.finder = settings.renames && new RenameFinder(sources.objects, settings.renames, sources.renameContext);
  }

  mergeTrees(trees: MergeTrees, labels: MergeLabels): Promise<MergeResult> {
    return this.merge(trees, labels, 0);
  }

  /** Several merge bases are merged into a virtual one. With none, the base is the empty tree. */
  mergeCommits(ours: Oid, theirs: Oid, labels: SideLabels): Promise<MergeResult> {
    return this.mergeInto(this.tipAt(ours), theirs, labels, 0);
  }

  close(): void {
    this.sources.renameContext.close();
  }

  private tipAt(commit: Oid): Tip {
    return { tree: readCommit(this.sources.objects, commit).tree, commits: [commit] };
  }

  private async mergeInto(ours: Tip, theirs: Oid, labels: SideLabels, depth: number): Promise<MergeResult> {
    const { graph, abbreviate } = this.sources;
    const [only, second] = ours.commits;
    const bases = only && !second ? graph.mergeBases(only, theirs) : graph.mergeBases(theirs, ...ours.commits);
    const [oldest, ...others] = bases.reverse();
    let base: Tip = oldest ? this.tipAt(oldest) : { tree: EMPTY_TREE, commits: [] };
    for (const next of others) {
      const { tree } = await this.mergeInto(base, next, BASE_LABELS, depth + 1);
      base = { tree, commits: [...base.commits, next] };
    }
    const label = others.length > 0 ? "merged common ancestors" : oldest ? abbreviate(oldest) : "empty tree";
    const trees = { base: base.tree, ours: ours.tree, theirs: this.tipAt(theirs).tree };
    return this.merge(trees, { ...labels, base: label }, depth);
  }

  private async merge({ base, ours, theirs }: MergeTrees, labels: MergeLabels, depth: number): Promise<MergeResult> {
    const { objects } = this.sources;
    const { subtree } = this.settings;
    const shifted = (tree: Oid): Oid => (subtree === undefined ? tree : shiftTree(objects, ours, tree, subtree));
    const state = new MergeState(objects, this.settings, labels, depth);
    const collector = new Collector(state);
    collector.walk({ base: shifted(base), ours, theirs: shifted(theirs) });
    if (!this.finder) {
      for (const side of SIDES) collector.finish(side, () => false);
      return writeResult(state);
    }
    const renames = await this.finder.find(state, collector);
    const arrivals = arrivalsOf(collector, renames);
    if (depth === 0 && this.settings.renames?.directories) followDirectories(state, renames, arrivals);
    followRenames(state, arrivals);
    const neededLimit = Math.max(...SIDES.map((side) => renames[side].neededLimit ?? 0)) || undefined;
    return { ...writeResult(state), neededLimit };
  }
}
