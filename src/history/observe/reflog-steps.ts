// Turns reflog entries into steps. A reflog records only where refs went; what became of the index follows from the
// command that each entry names. A wrong guess does no harm, as one last step makes up any difference from the disk.

import type { ByteString } from "../../bytes.js";
import { indexEntry } from "../../git/index/entry.js";
import { type Oid, ZERO_OID } from "../../git/objects/object.js";
import type { RefValue } from "../../git/refs/store.js";
import { onlyPaths, type PathChange, treeChanges, treeFiles } from "../../git/trees/changes.js";
import { isSameVersion } from "../../git/trees/tree.js";
import { editIndexState } from "../state/index-state.js";
import type { ParsedEntry } from "../state/reflog-marks.js";
import {
  branchOf,
  eventsBetween,
  headOf,
  indexChange,
  Projection,
  type State,
  stateFileChange,
} from "../state/state.js";
import { MERGE_FILES } from "../state/state-files.js";
import { describeRemainder } from "./remainder.js";
import { StashSteps } from "./stash-steps.js";
import { type Description, describeEntry, type ObservedStep, type StepBuilder } from "./step-builder.js";
import type { ReflogChange } from "./timeline.js";

const STAGE_FOR_COMMIT: Description = { kind: "other", command: "stage", label: "stage the changes" };

export class ReflogSteps {
  readonly #stashes: StashSteps;
  readonly #knownHead: Oid | undefined;

  constructor(
    private readonly builder: StepBuilder,
    private readonly hasWorkTree: boolean,
  ) {
    this.#stashes = new StashSteps(builder, hasWorkTree);
    this.#knownHead = headOf(builder.state);
  }

  add(changes: readonly ReflogChange[]): void {
    const heads = changes.filter(({ ref }) => ref === "HEAD").map(({ entry }) => entry);
    const afterAutostash = this.#stashes.autostashEntry(heads);
    let headsDone = 0;
    for (const { ref, entry, branch } of changes) {
      if (ref === "HEAD") headsDone++;
      if (entry.to === ZERO_OID || !this.builder.objects.has(entry.to)) continue;
      if (entry === afterAutostash) this.#stashes.setAside(entry);
      const step = this.builder.begin(describeEntry(entry), entry);
      if (entry.rename) this.#renameBranch(step, entry.rename.from, entry.rename.to, entry.to);
      else if (ref === "HEAD") this.#moveHead(step, entry, branch, heads.slice(headsDone, headsDone + 1000));
      else this.builder.moveRef(step, ref, entry.to);
    }
  }

  /** Adds the remainder: the step from where the reflogs lead to what the disk holds. `before` is the state before it. */
  addRemainder(): { step: ObservedStep; before: State; stashes: Pick<StashSteps, "unexplained" | "made"> } {
    if (this.builder.disk.files.has("MERGE_AUTOSTASH")) this.#stashes.setAside(undefined);
    const before = new Projection(this.builder.state);
    const step = this.builder.begin(describeRemainder([]), undefined);
    this.builder.emit(step, eventsBetween(before, this.builder.disk));
    return { step, before, stashes: this.#stashes };
  }

  #switchHead(step: ObservedStep, to: RefValue): void {
    if (this.builder.state.head !== to)
      this.builder.emit(step, [{ type: "HeadSwitched", from: this.builder.state.head, to }]);
  }

  #renameBranch(step: ObservedStep, from: ByteString, to: ByteString, oid: Oid): void {
    if (this.builder.state.refs.get(to) === oid && !this.builder.state.refs.has(from)) return;
    if (from !== to) this.builder.moveRef(step, from, null);
    this.builder.moveRef(step, to, oid);
    if (branchOf(this.builder.state) === from) this.#switchHead(step, `ref: ${to}`);
  }

  #moveHead(step: ObservedStep, entry: ParsedEntry, twin: ByteString | undefined, later: ParsedEntry[]): void {
    const { message, to, rebase } = entry;
    // An orphan branch starts with the index of the branch that was left, and no reflog shows that.
    const oldTree = entry.from === ZERO_OID ? this.builder.state.index.tree : this.builder.treeOf(entry.from);
    const returning = rebase.returnsTo;
    const target = entry.checkout?.to;
    const branch =
      twin ??
      returning ??
      (target !== undefined ? this.#branchCheckedOut(target, to, later) : undefined) ??
      (target !== undefined || rebase.starts ? undefined : branchOf(this.builder.state));
    if (branch !== undefined) this.builder.moveRef(step, branch, to);
    this.#switchHead(step, branch === undefined ? to : `ref: ${branch}`);
    if (this.hasWorkTree && message !== "") this.#inferIndex(step, entry, oldTree, later.length === 0);
    if (returning || (this.hasWorkTree && message !== "" && !rebase.finishes))
      this.#clearStateFiles(step, returning !== undefined);
    if (returning || !this.#isRebasing) this.#stashes.bringBack(entry);
  }

  #inferIndex(step: ObservedStep, entry: ParsedEntry, oldTree: Oid, isLast: boolean): void {
    const { kind, rebase } = entry;
    const newTree = this.builder.treeOf(entry.to);
    const isStagedStill = isLast && this.builder.disk.index.tree === this.builder.state.index.tree;
    if (rebase.finishes) {
      // If a conflict is still open when the rebase finishes, that commit was skipped.
      if (this.builder.hasConflicts) this.builder.resetIndex(step, newTree);
    } else if (rebase.returnsTo) this.builder.resetIndex(step, newTree);
    else if (kind === "reset") {
      if (!this.#stashes.explainReset(step, entry, isLast) && !isStagedStill) this.builder.resetIndex(step, newTree);
    } else if (isLast && entry.checkout && !this.builder.hasConflicts && this.builder.disk.index.tree === newTree) {
      // This covers `checkout -f`, which also throws away what was staged.
      this.builder.resetIndex(step, newTree);
    } else {
      const changes = treeChanges(this.builder.objects, oldTree, newTree);
      const isCommit = kind === "commit";
      // `rebase --continue` commits what is staged, but the log knows the index only at the stop that it recorded.
      const isStaged = rebase.resumes && !this.builder.hasConflicts && entry.from === this.#knownHead;
      const merged = isCommit ? undefined : this.builder.conflictedFiles();
      if (isCommit || isStaged) step.committed = changes;
      else
        step.mayHaveWritten = merged
          ? treeChanges(this.builder.objects, merged, newTree)
          : this.#unstagedAmong(changes);
      this.#stage(step, changes, isCommit);
    }
  }

  /** A checkout does not write a file whose staged version is already the one that it wants. */
  #unstagedAmong(changes: readonly PathChange[]): PathChange[] {
    const staged = treeFiles(
      this.builder.objects,
      this.builder.state.index.tree,
      onlyPaths(new Set(changes.map(({ path }) => path))),
    );
    return changes.filter(({ path, after }) => !isSameVersion(staged.get(path), after));
  }

  get #isRebasing(): boolean {
    return [...this.builder.state.files.keys()].some((name) => name.startsWith("rebase-"));
  }

  /** A checkout's entry gives what the user typed, which may or may not have been a branch. */
  #branchCheckedOut(target: ByteString, oid: Oid, later: readonly ParsedEntry[]): ByteString | undefined {
    const branch = `refs/heads/${target}`;
    const next = later.find(({ checkout, rebase, rename }) => checkout || rebase.starts || rename);
    const leftFrom = next?.checkout?.from;
    if (leftFrom !== undefined) return leftFrom === target && !/^[0-9a-f]{40}$/.test(target) ? branch : undefined;
    if (!next) return branchOf(this.builder.disk) === branch ? branch : undefined;
    return this.builder.state.refs.get(branch) === oid ? branch : undefined;
  }

  #stage(step: ObservedStep, changes: readonly PathChange[], isCommit: boolean): void {
    const { index } = this.builder.state;
    const conflicts = new Set(index.special.filter(({ stage }) => stage > 0).map(({ path }) => path));
    const edits = new Map(changes.map(({ path, after }) => [path, after ? [indexEntry(path, after)] : []]));
    // Git neither commits nor switches over a conflict, so any that there was has been resolved to what HEAD now holds.
    const next =
      conflicts.size > 0
        ? {
            tree: this.builder.treeOf(headOf(this.builder.state)),
            special: index.special.filter(({ stage }) => stage === 0),
          }
        : editIndexState(this.builder.objects, index, edits);
    // Staging is a step of its own, so that `undo --step` takes back the commit and leaves its changes staged.
    if (isCommit) this.builder.stageBefore(step, STAGE_FOR_COMMIT, next);
    else this.builder.emit(step, indexChange(index, next));
  }

  #clearStateFiles(step: ObservedStep, endsRebase: boolean): void {
    for (const [name, content] of [...this.builder.state.files]) {
      const isCleared =
        MERGE_FILES.some((file) => file === name) || (endsRebase && /^(?:rebase-|REBASE_HEAD)/.test(name));
      if (isCleared && this.builder.disk.files.get(name) !== content)
        this.builder.emit(step, stateFileChange(name, content, null));
    }
  }
}
