// Retells reflog entries as steps. A reflog records only where refs went; what became of the index follows from the
// command that each entry names. Whatever is guessed wrong here is put right by the last step, which reaches the disk.

import type { ByteString } from "../../bytes.js";
import { indexEntry } from "../../git/index/entry.js";
import { type Oid, ZERO_OID } from "../../git/objects/object.js";
import type { ReflogEntry } from "../../git/refs/reflog.js";
import type { RefValue } from "../../git/refs/store.js";
import { onlyPaths, type PathChange, treeChanges, treeFiles } from "../../git/trees/changes.js";
import { isSameVersion } from "../../git/trees/tree.js";
import { editIndexState } from "../state/index-state.js";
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
import type { Draft, ObservedStep } from "./draft.js";
import { StashSteps } from "./stash-story.js";
import { CHECKOUT, RETURN_TO_BRANCH, type ReflogChange } from "./timeline.js";

const RENAME = /^Branch: renamed (refs\/[^ ]+) to (refs\/[^ ]+)$/;

export class ReflogSteps {
  readonly #stashes: StashSteps;
  readonly #knownHead: Oid | undefined;

  constructor(
    private readonly draft: Draft,
    private readonly hasWorkTree: boolean,
  ) {
    this.#stashes = new StashSteps(draft, hasWorkTree);
    this.#knownHead = headOf(draft.state);
  }

  tell(changes: readonly ReflogChange[]): void {
    const heads = changes.filter(({ ref }) => ref === "HEAD").map(({ entry }) => entry);
    const afterAutostash = this.#stashes.autostashEntry(heads);
    let told = 0;
    for (const { ref, entry, branch } of changes) {
      if (ref === "HEAD") told++;
      if (entry.to === ZERO_OID || !this.draft.objects.has(entry.to)) continue;
      if (entry === afterAutostash) this.#stashes.setAside(entry);
      const step = this.draft.begin(entry.message, entry);
      const [, oldName, newName] = RENAME.exec(entry.message) ?? [];
      if (oldName && newName) this.#renameBranch(step, oldName, newName, entry.to);
      else if (ref === "HEAD") this.#tellOfHead(step, entry, branch, heads.slice(told, told + 1000));
      else this.draft.moveRef(step, ref, entry.to);
    }
  }

  /** Adds the step that leads from all that was told to the disk. A stash of some paths leaves no other trace. */
  conclude(): { step: ObservedStep; before: State; stashes: Pick<StashSteps, "untold" | "made"> } {
    if (this.draft.disk.files.has("MERGE_AUTOSTASH")) this.#stashes.setAside(undefined);
    const before = new Projection(this.draft.state);
    const step = this.draft.begin("", undefined);
    this.draft.emit(step, eventsBetween(before, this.draft.disk));
    return { step, before, stashes: this.#stashes };
  }

  #switchHead(step: ObservedStep, to: RefValue): void {
    if (this.draft.state.head !== to)
      this.draft.emit(step, [{ type: "HeadSwitched", from: this.draft.state.head, to }]);
  }

  #renameBranch(step: ObservedStep, from: ByteString, to: ByteString, oid: Oid): void {
    if (this.draft.state.refs.get(to) === oid && !this.draft.state.refs.has(from)) return;
    if (from !== to) this.draft.moveRef(step, from, null);
    this.draft.moveRef(step, to, oid);
    if (branchOf(this.draft.state) === from) this.#switchHead(step, `ref: ${to}`);
  }

  #tellOfHead(step: ObservedStep, entry: ReflogEntry, twin: ByteString | undefined, later: ReflogEntry[]): void {
    const { message, to } = entry;
    // An orphan branch starts with the index of the branch that was left, and no reflog tells of that.
    const oldTree = entry.from === ZERO_OID ? this.draft.state.index.tree : this.draft.treeOf(entry.from);
    const returning = RETURN_TO_BRANCH.exec(message)?.[1];
    const target = CHECKOUT.exec(message)?.[2];
    const branch =
      twin ??
      returning ??
      (target !== undefined ? this.#branchCheckedOut(target, to, later) : undefined) ??
      (target !== undefined || message.includes("(start): ") ? undefined : branchOf(this.draft.state));
    if (branch !== undefined) this.draft.moveRef(step, branch, to);
    this.#switchHead(step, branch === undefined ? to : `ref: ${branch}`);
    if (this.hasWorkTree && message !== "") this.#tellOfIndex(step, entry, oldTree, later.length === 0);
    if (returning || (this.hasWorkTree && message !== "" && !message.includes("(finish): ")))
      this.#clearStateFiles(step, returning !== undefined);
    if (returning || !this.#isRebasing) this.#stashes.bringBack(entry);
  }

  #tellOfIndex(step: ObservedStep, entry: ReflogEntry, oldTree: Oid, isLast: boolean): void {
    const { message } = entry;
    const newTree = this.draft.treeOf(entry.to);
    const isStagedStill = isLast && this.draft.disk.index.tree === this.draft.state.index.tree;
    if (message.includes("(finish): ")) {
      // A rebase that ends in a conflict has skipped it.
      if (this.draft.hasConflicts) this.draft.resetIndex(step, newTree);
    } else if (RETURN_TO_BRANCH.test(message)) this.draft.resetIndex(step, newTree);
    else if (message.startsWith("reset: ")) {
      if (!this.#stashes.tellOfStash(step, entry, isLast) && !isStagedStill) this.draft.resetIndex(step, newTree);
    } else if (isLast && CHECKOUT.test(message) && !this.draft.hasConflicts && this.draft.disk.index.tree === newTree) {
      // This covers `checkout -f`, which also throws away what was staged.
      this.draft.resetIndex(step, newTree);
    } else {
      const changes = treeChanges(this.draft.objects, oldTree, newTree);
      const isCommit = /^commit\b/.test(message);
      // Going on from the stop that the log knows commits what is staged. At later stops all the work is unseen.
      const isStaged = /\(continue\): /.test(message) && !this.draft.hasConflicts && entry.from === this.#knownHead;
      const merged = isCommit ? undefined : this.draft.conflictedFiles();
      if (isCommit || isStaged) step.committed = changes;
      else
        step.mayHaveWritten = merged ? treeChanges(this.draft.objects, merged, newTree) : this.#unstagedAmong(changes);
      this.#stage(step, changes, isCommit);
    }
  }

  /** A checkout leaves alone what is staged as it wants it already. */
  #unstagedAmong(changes: readonly PathChange[]): PathChange[] {
    const staged = treeFiles(
      this.draft.objects,
      this.draft.state.index.tree,
      onlyPaths(new Set(changes.map(({ path }) => path))),
    );
    return changes.filter(({ path, after }) => !isSameVersion(staged.get(path), after));
  }

  get #isRebasing(): boolean {
    return [...this.draft.state.files.keys()].some((name) => name.startsWith("rebase-"));
  }

  /** A checkout's entry gives what the user typed, which may or may not have been a branch. */
  #branchCheckedOut(target: ByteString, oid: Oid, later: readonly ReflogEntry[]): ByteString | undefined {
    const branch = `refs/heads/${target}`;
    const next = later.find(
      ({ message }) => CHECKOUT.test(message) || message.includes("(start): ") || RENAME.test(message),
    );
    const leftFrom = next && CHECKOUT.exec(next.message)?.[1];
    if (leftFrom !== undefined) return leftFrom === target && !/^[0-9a-f]{40}$/.test(target) ? branch : undefined;
    if (!next) return branchOf(this.draft.disk) === branch ? branch : undefined;
    return this.draft.state.refs.get(branch) === oid ? branch : undefined;
  }

  #stage(step: ObservedStep, changes: readonly PathChange[], isCommit: boolean): void {
    const { index } = this.draft.state;
    const conflicts = new Set(index.special.filter(({ stage }) => stage > 0).map(({ path }) => path));
    const edits = new Map(changes.map(({ path, after }) => [path, after ? [indexEntry(path, after)] : []]));
    // Git neither commits nor switches over a conflict, so any that there was has been resolved to what HEAD now holds.
    const next =
      conflicts.size > 0
        ? {
            tree: this.draft.treeOf(headOf(this.draft.state)),
            special: index.special.filter(({ stage }) => stage === 0),
          }
        : editIndexState(this.draft.objects, index, edits);
    // Staging is a step of its own, so that `undo --step` takes back the commit and leaves its changes staged.
    if (isCommit) this.draft.stageBefore(step, "stage the changes", next);
    else this.draft.emit(step, indexChange(index, next));
  }

  #clearStateFiles(step: ObservedStep, endsRebase: boolean): void {
    for (const [name, content] of [...this.draft.state.files]) {
      const isCleared =
        MERGE_FILES.some((file) => file === name) || (endsRebase && /^(?:rebase-|REBASE_HEAD)/.test(name));
      if (isCleared && this.draft.disk.files.get(name) !== content)
        this.draft.emit(step, stateFileChange(name, content, null));
    }
  }
}
