import type { ByteString } from "../../bytes.js";
import { readCommit } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import { formatReflogEntry, type ReflogEntry } from "../../git/refs/reflog.js";
import { onlyPaths, treeChanges } from "../../git/trees/changes.js";
import {
  autostashOf,
  filesTakenBy,
  missingFrom,
  type StashTrees,
  stashListOf,
  treesOfStash,
} from "../state/stashes.js";
import { headOf, stateFileChange } from "../state/state.js";
import { STASH_LIST, STASH_REF } from "../state/state-files.js";
import type { Draft, ObservedStep } from "./draft.js";
import { INDEX_CHANGED } from "./remainder.js";

export class StashSteps {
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
    // One that could not be applied cleanly goes into the list.
    const stored = this.untold.findLast(({ message }) => message === "autostash")?.to;
    if (stored !== before && hasWorkTree) this.#newAutostash ??= stored;
  }

  /** Those of `untold` that took changes out of the files. One that was only stored has a message of its own. */
  get made(): ReflogEntry[] {
    const words = (text: ByteString): string | undefined => text.match(/[^ \t\r\n]+/g)?.join(" ");
    const { objects } = this.draft;
    return this.untold.filter(({ to, message }) => words(readCommit(objects, to).message) === words(message));
  }

  /** `git stash` ends with a reset to HEAD, and its commits tell exactly what the index and the files held. */
  tellOfStash(step: ObservedStep, reset: ReflogEntry, isLast: boolean): boolean {
    const [stash] = this.made;
    if (!stash || reset.from !== reset.to || stash.who.when.seconds > reset.who.when.seconds) return false;
    if (readCommit(this.draft.objects, stash.to).parents[0] !== reset.to) return false;
    this.untold.splice(this.untold.indexOf(stash), 1);

    step.label = `stash: ${stash.message}`;
    const trees = treesOfStash(this.draft.objects, stash.to);
    // Staging is an operation of its own here, so that undoing the stash gives back what was staged.
    const { index } = this.draft.state;
    if (index.tree !== trees.index) this.draft.stageBefore(step, INDEX_CHANGED, { ...index, tree: trees.index }, null);
    this.#takeAway(step, trees, isLast && this.draft.disk.index.tree === trees.index ? trees.index : trees.base);
    const list = this.draft.state.files.get(STASH_LIST) ?? null;
    this.draft.emit(step, stateFileChange(STASH_LIST, list, (list ?? "") + formatReflogEntry(stash)));
    this.draft.moveRef(step, STASH_REF, stash.to);
    return true;
  }

  /** Makes `step` the one that put local changes into a stash, and left the index and the files as `left` has them. */
  #takeAway(step: ObservedStep, trees: StashTrees, left: Oid): void {
    this.draft.resetIndex(step, left);
    step.mayHaveWritten = filesTakenBy(this.draft.objects, trees, left);
    // A stash of some paths also holds what was staged at others, and leaves that in place.
    step.certain = new Set(filesTakenBy(this.draft.objects, trees, trees.index).map(({ path }) => path));
  }

  /** The entry of HEAD before which the new autostash was made. A merge that has stopped has none. */
  autostashEntry(heads: readonly ReflogEntry[]): ReflogEntry | undefined {
    const stash = this.#newAutostash;
    if (!stash || this.draft.disk.files.has("MERGE_AUTOSTASH")) return undefined;
    const [base] = readCommit(this.draft.objects, stash).parents;
    return heads.findLast(({ from, message }) => from === base && /\(start\): |^(?:merge|pull)[^:(]*: /.test(message));
  }

  /** No reflog tells of an autostash, but it holds the user's edits. */
  setAside(entry: ReflogEntry | undefined): void {
    const stash = this.#newAutostash;
    this.#newAutostash = undefined;
    if (!stash || readCommit(this.draft.objects, stash).parents[0] !== headOf(this.draft.state)) return;
    const command = /^\w+/.exec(entry?.message ?? "merge")?.[0];
    const step = this.draft.begin(`${command}: put the local changes aside`, entry);
    const trees = treesOfStash(this.draft.objects, stash);
    this.draft.stageBefore(step, `${command}: stage the changes`, { ...this.draft.state.index, tree: trees.index });
    this.#takeAway(step, trees, trees.base);
  }

  /** Whatever ends that merge or rebase applies its autostash. */
  bringBack(entry: ReflogEntry): void {
    const stash = this.#endedAutostash;
    if (!stash) return;
    this.#endedAutostash = undefined;
    const { base, files } = treesOfStash(this.draft.objects, stash);
    const { objects, disk } = this.draft;
    const paths = onlyPaths(new Set(treeChanges(objects, base, files).map(({ path }) => path)));
    // Applying it is a merge, whose result git leaves in AUTO_MERGE.
    const merged = disk.files.get("AUTO_MERGE")?.slice(0, 40);
    const step = this.draft.begin(entry.message, entry);
    step.mayHaveWritten = treeChanges(
      objects,
      this.draft.treeOf(entry.to),
      merged && objects.has(merged) ? merged : files,
      paths,
    );
    this.draft.emit(
      step,
      stateFileChange("MERGE_AUTOSTASH", this.draft.state.files.get("MERGE_AUTOSTASH") ?? null, null),
    );
  }
}
