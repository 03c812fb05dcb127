// Infers the steps that made stashes, and those that made and applied the autostash of a merge or rebase.
import type { ByteString } from "../../bytes.js";
import { readCommit } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import { formatReflogEntry, type ReflogEntry } from "../../git/refs/reflog.js";
import { onlyPaths, treeChanges } from "../../git/trees/changes.js";
import type { ParsedEntry } from "../state/reflog-marks.js";
import { autostashingCommand, isStoredAutostash } from "../state/reflog-messages.js";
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
import { INDEX_CHANGED } from "./remainder.js";
import { described, describeEntry, type ObservedStep, type StepBuilder } from "./step-builder.js";

export class StashSteps {
  /** The stashes that are new, and that no step accounts for yet. */
  readonly unexplained: ReflogEntry[];
  #newAutostash: Oid | undefined;
  #endedAutostash: Oid | undefined;

  /** `builder` must still be at the state that the log knows. */
  constructor(
    private readonly builder: StepBuilder,
    hasWorkTree: boolean,
  ) {
    const { objects, state: known, disk } = builder;
    this.unexplained = missingFrom(stashListOf(known), stashListOf(disk)).filter(({ to }) => objects.has(to));
    const [before, now] = [known, disk].map(autostashOf).map((oid) => (oid && objects.has(oid) ? oid : undefined));
    if (before !== now && hasWorkTree) [this.#endedAutostash, this.#newAutostash] = [before, now];
    const stored = this.unexplained.findLast(({ message }) => isStoredAutostash(message))?.to;
    if (stored !== before && hasWorkTree) this.#newAutostash ??= stored;
  }

  /** Those of `unexplained` that took changes out of the files. `stash store` takes none; its message is not the commit's. */
  get made(): ReflogEntry[] {
    const words = (text: ByteString): string | undefined => text.match(/[^ \t\r\n]+/g)?.join(" ");
    const { objects } = this.builder;
    return this.unexplained.filter(({ to, message }) => words(readCommit(objects, to).message) === words(message));
  }

  /**
   * `git stash` shows in HEAD's reflog only as a reset to HEAD. If `reset` is one of those, this makes `step` the stash,
   * whose commits hold exactly what the index and the files did, and returns true.
   */
  explainReset(step: ObservedStep, reset: ReflogEntry, isLast: boolean): boolean {
    const [stash] = this.made;
    if (!stash || reset.from !== reset.to || stash.who.when.seconds > reset.who.when.seconds) return false;
    if (readCommit(this.builder.objects, stash.to).parents[0] !== reset.to) return false;
    this.unexplained.splice(this.unexplained.indexOf(stash), 1);

    step.description = described("stash", stash.message);
    const trees = treesOfStash(this.builder.objects, stash.to);
    // Staging is an operation of its own here, so that undoing the stash gives back what was staged.
    const { index } = this.builder.state;
    if (index.tree !== trees.index)
      this.builder.stageBefore(step, INDEX_CHANGED, { ...index, tree: trees.index }, null);
    this.#takeAway(step, trees, isLast && this.builder.disk.index.tree === trees.index ? trees.index : trees.base);
    const list = this.builder.state.files.get(STASH_LIST) ?? null;
    this.builder.emit(step, stateFileChange(STASH_LIST, list, (list ?? "") + formatReflogEntry(stash)));
    this.builder.moveRef(step, STASH_REF, stash.to);
    return true;
  }

  /** Makes `step` the one that put local changes into a stash, and left the index and the files as `left` has them. */
  #takeAway(step: ObservedStep, trees: StashTrees, left: Oid): void {
    this.builder.resetIndex(step, left);
    step.mayHaveWritten = filesTakenBy(this.builder.objects, trees, left);
    // A stash of some paths also holds what was staged at others, and leaves that in place.
    step.certain = new Set(filesTakenBy(this.builder.objects, trees, trees.index).map(({ path }) => path));
  }

  /** The entry of HEAD before which the new autostash was made. A merge that has stopped has none. */
  autostashEntry(heads: readonly ParsedEntry[]): ParsedEntry | undefined {
    const stash = this.#newAutostash;
    if (!stash || this.builder.disk.files.has("MERGE_AUTOSTASH")) return undefined;
    const [base] = readCommit(this.builder.objects, stash).parents;
    return heads.findLast(({ from, message }) => from === base && autostashingCommand(message));
  }

  /** Adds the steps that made the new autostash. No reflog shows them, but undo needs them to give the edits back. */
  setAside(entry: ParsedEntry | undefined): void {
    const stash = this.#newAutostash;
    this.#newAutostash = undefined;
    if (!stash || readCommit(this.builder.objects, stash).parents[0] !== headOf(this.builder.state)) return;
    const command = (entry && autostashingCommand(entry.message)) ?? "merge";
    const step = this.builder.begin(described(command, "put the local changes aside"), entry);
    const trees = treesOfStash(this.builder.objects, stash);
    this.builder.stageBefore(step, described(command, "stage the changes"), {
      ...this.builder.state.index,
      tree: trees.index,
    });
    this.#takeAway(step, trees, trees.base);
  }

  /** Adds the step that applied the autostash, which Git does however the merge or rebase ends. */
  bringBack(entry: ParsedEntry): void {
    const stash = this.#endedAutostash;
    if (!stash) return;
    this.#endedAutostash = undefined;
    const { base, files } = treesOfStash(this.builder.objects, stash);
    const { objects, disk } = this.builder;
    const paths = onlyPaths(new Set(treeChanges(objects, base, files).map(({ path }) => path)));
    // Applying it is a merge, whose result git leaves in AUTO_MERGE.
    const merged = disk.files.get("AUTO_MERGE")?.slice(0, 40);
    const step = this.builder.begin(describeEntry(entry), entry);
    step.mayHaveWritten = treeChanges(
      objects,
      this.builder.treeOf(entry.to),
      merged && objects.has(merged) ? merged : files,
      paths,
    );
    this.builder.emit(
      step,
      stateFileChange("MERGE_AUTOSTASH", this.builder.state.files.get("MERGE_AUTOSTASH") ?? null, null),
    );
  }
}
