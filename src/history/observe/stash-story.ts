import { readCommit } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import { formatReflogEntry, type ReflogEntry } from "../../git/refs/reflog.js";
import { onlyPaths, treeChanges, treeFiles } from "../../git/trees/changes.js";
import { autostashOf, filesTakenBy, missingFrom, STASH_REF, stashListOf, treesOfStash } from "../stashes.js";
import { headOf, stateFileChange } from "../state.js";
import { STASH_LIST } from "../state-files.js";

import type { Draft, ObservedStep } from "./draft.js";

export class StashStory {
  /** The stashes that are new, and that no step has told of yet. */
  readonly untold: ReflogEntry[];
  #newAutostash: Oid | undefined;
  #endedAutostash: Oid | undefined;

  /** `draft` must still be at the state that the log knows. */
  constructor(
    private readonly draft: Draft,
    hasWorkTree: boolean,
  ) {
    const { objects, state: known, disk } = draft;
    this.untold = missingFrom(stashListOf(known), stashListOf(disk)).filter(({ to }) => objects.has(to));
    const [before, now] = [known, disk].map(autostashOf).map((oid) => (oid && objects.has(oid) ? oid : undefined));
    if (before !== now && hasWorkTree) [this.#endedAutostash, this.#newAutostash] = [before, now];
  }

  /** `git stash` ends with a reset to HEAD, and its commits tell exactly what the index and the files held. */
  tellOfStash(step: ObservedStep, reset: ReflogEntry, isLast: boolean): boolean {
    const [stash] = this.untold;
    if (!stash || reset.from !== reset.to || stash.who.when.seconds > reset.who.when.seconds) return false;
    if (readCommit(this.draft.objects, stash.to).parents[0] !== reset.to) return false;
    this.untold.shift();

    step.label = `stash: ${stash.message}`;
    const keepsIndex = isLast && this.draft.disk.index.tree === treesOfStash(this.draft.objects, stash.to).index;
    this.#takeAway(step, stash.to, keepsIndex);
    const list = this.draft.state.files.get(STASH_LIST) ?? null;
    this.draft.emit(step, stateFileChange(STASH_LIST, list, (list ?? "") + formatReflogEntry(stash)));
    this.draft.moveRef(step, STASH_REF, stash.to);
    return true;
  }

  /** Makes `step`, which must be the last, the one that put local changes into a stash. */
  #takeAway(step: ObservedStep, stash: Oid, keepsIndex = false): void {
    const trees = treesOfStash(this.draft.objects, stash);
    const label = `${/^\w+/.exec(step.label)?.[0]}: stage the changes`;
    this.draft.stageBefore(step, label, { ...this.draft.state.index, tree: trees.index });
    const left = keepsIndex ? trees.index : trees.base;
    this.draft.resetIndex(step, left);
    step.mayHaveWritten = filesTakenBy(this.draft.objects, trees, left);
    step.isCertain = true;
  }

  /** The autostash of a merge or rebase that has stopped. No reflog tells of it, but it holds the user's edits. */
  setAside(command: "merge" | "rebase", entry: ReflogEntry | undefined): void {
    const stash = this.#newAutostash;
    if (!stash || (command === "merge") !== this.draft.disk.files.has("MERGE_AUTOSTASH")) return;
    this.#newAutostash = undefined;
    if (readCommit(this.draft.objects, stash).parents[0] === headOf(this.draft.state))
      this.#takeAway(this.draft.begin(`${command}: put the local changes aside`, entry), stash);
  }

  /** Whatever ends that merge or rebase applies its autostash. */
  bringBack(entry: ReflogEntry): void {
    const stash = this.#endedAutostash;
    if (!stash) return;
    this.#endedAutostash = undefined;
    const { base, files } = treesOfStash(this.draft.objects, stash);
    const changes = treeChanges(this.draft.objects, base, files);
    const committed = treeFiles(
      this.draft.objects,
      this.draft.treeOf(entry.to),
      onlyPaths(new Set(changes.map(({ path }) => path))),
    );
    const step = this.draft.begin(entry.message, entry);
    step.mayHaveWritten = changes.map((change) => ({ ...change, before: committed.get(change.path) ?? null }));
    this.draft.emit(
      step,
      stateFileChange("MERGE_AUTOSTASH", this.draft.state.files.get("MERGE_AUTOSTASH") ?? null, null),
    );
  }
}
