// Retells reflog entries as steps. A reflog records only where refs went; what became of the index follows from the
// command that each entry names. Whatever is guessed wrong here is put right by the last step, which reaches the disk.

import type { ByteString } from "../../bytes.js";
import { indexEntry } from "../../git/index/entry.js";
import { readCommit } from "../../git/objects/commit.js";
import { EMPTY_TREE, type Oid, ZERO_OID } from "../../git/objects/object.js";
import type { ObjectStore } from "../../git/objects/store.js";
import { formatReflogEntry, type ReflogEntry } from "../../git/refs/reflog.js";
import type { RefValue } from "../../git/refs/store.js";
import { onlyPaths, type PathChange, treeChanges, treeFiles } from "../../git/trees/changes.js";
import { isSameVersion } from "../../git/trees/tree.js";
import type { Event } from "../events.js";
import { editIndexState } from "../index-state.js";
import { withoutCredentials } from "../records.js";
import { autostashOf, filesTakenBy, missingFrom, STASH_REF, stashListOf, treesOfStash } from "../stashes.js";
import { branchOf, eventsBetween, headOf, indexChange, Projection, type State, stateFileChange } from "../state.js";
import { MERGE_FILES, STASH_LIST } from "../state-files.js";
import { CHECKOUT, type Happening, RETURN_TO_BRANCH } from "./timeline.js";

export interface ObservedStep {
  label: ByteString;
  /** The entry that tells of the step. What no reflog shows has none. */
  readonly entry: ReflogEntry | undefined;
  readonly events: Event[];
  /** Files that the step wrote, if the disk bears that out. */
  mayHaveWritten: PathChange[];
  /** Set where it wrote them for certain, whatever has become of them since. */
  isCertain?: true;
  /** Files that the user had edited, and that the step committed. */
  committed: PathChange[];
}

const RENAME = /^Branch: renamed (refs\/[^ ]+) to (refs\/[^ ]+)$/;

export class Story {
  readonly steps: ObservedStep[] = [];
  readonly #state: Projection;
  /** The stashes that are new, and that no step has told of yet. */
  readonly #newStashes: ReflogEntry[];
  #newAutostash: Oid | undefined;
  #endedAutostash: Oid | undefined;

  constructor(
    private readonly objects: ObjectStore,
    known: State,
    private readonly disk: State,
    private readonly hasWorkTree: boolean,
  ) {
    this.#state = new Projection(known);
    this.#newStashes = missingFrom(stashListOf(known), stashListOf(disk)).filter(({ to }) => objects.has(to));
    const [before, now] = [known, disk].map(autostashOf).map((oid) => (oid && objects.has(oid) ? oid : undefined));
    if (before !== now && hasWorkTree) [this.#endedAutostash, this.#newAutostash] = [before, now];
  }

  tell(happenings: readonly Happening[]): void {
    const heads = happenings.filter(({ ref }) => ref === "HEAD").map(({ entry }) => entry);
    const lastStart = heads.findLast(({ message }) => message.includes("(start): "));
    let told = 0;
    for (const { ref, entry, branch } of happenings) {
      if (ref === "HEAD") told++;
      if (entry.to === ZERO_OID || !this.objects.has(entry.to)) continue;
      if (entry === lastStart) this.#setAside("rebase", entry);
      const step = this.#begin(entry.message, entry);
      const [, oldName, newName] = RENAME.exec(entry.message) ?? [];
      if (oldName && newName) this.#renameBranch(step, oldName, newName, entry.to);
      else if (ref === "HEAD") this.#tellOfHead(step, entry, branch, heads.slice(told, told + 1000));
      else this.#moveRef(step, ref, entry.to);
    }
  }

  /** Adds the step that leads from all that was told to the disk. A stash of some paths leaves no other trace. */
  conclude(): { step: ObservedStep; before: State; stashes: readonly ReflogEntry[] } {
    if (this.disk.files.has("MERGE_AUTOSTASH")) this.#setAside("merge", undefined);
    const before = new Projection(this.#state);
    const step = this.#begin("", undefined);
    this.#emit(step, eventsBetween(before, this.disk));
    return { step, before, stashes: this.#newStashes };
  }

  #begin(label: ByteString, entry: ReflogEntry | undefined): ObservedStep {
    const step = { label: withoutCredentials(label), entry, events: [], mayHaveWritten: [], committed: [] };
    this.steps.push(step);
    return step;
  }

  #emit(step: ObservedStep, events: readonly Event[]): void {
    for (const event of events) {
      this.#state.apply(event);
      step.events.push(event);
    }
  }

  #moveRef(step: ObservedStep, ref: ByteString, to: RefValue | null): void {
    const from = this.#state.refs.get(ref) ?? null;
    if (from !== to) this.#emit(step, [{ type: "RefMoved", ref, from, to }]);
  }

  #switchHead(step: ObservedStep, to: RefValue): void {
    if (this.#state.head !== to) this.#emit(step, [{ type: "HeadSwitched", from: this.#state.head, to }]);
  }

  #renameBranch(step: ObservedStep, from: ByteString, to: ByteString, oid: Oid): void {
    if (this.#state.refs.get(to) === oid && !this.#state.refs.has(from)) return;
    if (from !== to) this.#moveRef(step, from, null);
    this.#moveRef(step, to, oid);
    if (branchOf(this.#state) === from) this.#switchHead(step, `ref: ${to}`);
  }

  #treeOf(commit: Oid | undefined): Oid {
    return commit !== undefined && this.objects.has(commit) ? readCommit(this.objects, commit).tree : EMPTY_TREE;
  }

  #tellOfHead(step: ObservedStep, entry: ReflogEntry, twin: ByteString | undefined, later: ReflogEntry[]): void {
    const { message, to } = entry;
    // An orphan branch starts with the index of the branch that was left, and no reflog tells of that.
    const oldTree = entry.from === ZERO_OID ? this.#state.index.tree : this.#treeOf(entry.from);
    const returning = RETURN_TO_BRANCH.exec(message)?.[1];
    const target = CHECKOUT.exec(message)?.[2];
    const branch =
      twin ??
      returning ??
      (target !== undefined ? this.#branchCheckedOut(target, to, later) : undefined) ??
      (target !== undefined || message.includes("(start): ") ? undefined : branchOf(this.#state));
    if (branch !== undefined) this.#moveRef(step, branch, to);
    this.#switchHead(step, branch === undefined ? to : `ref: ${branch}`);
    if (this.hasWorkTree && message !== "") this.#tellOfIndex(step, entry, oldTree, later.length === 0);
    if (returning || (this.hasWorkTree && message !== "" && !message.includes("(finish): ")))
      this.#clearStateFiles(step, returning !== undefined);
    if (returning || !this.#isRebasing) this.#bringBack(entry);
  }

  #tellOfIndex(step: ObservedStep, entry: ReflogEntry, oldTree: Oid, isLast: boolean): void {
    const { message } = entry;
    const newTree = this.#treeOf(entry.to);
    const isStagedStill = isLast && this.disk.index.tree === this.#state.index.tree;
    if (message.includes("(finish): ")) {
      // A rebase that ends in a conflict has skipped it.
      if (this.#hasConflicts) this.#resetIndex(step, newTree);
    } else if (RETURN_TO_BRANCH.test(message)) this.#resetIndex(step, newTree);
    else if (message.startsWith("reset: ")) {
      if (!this.#tellOfStash(step, entry, isLast) && !isStagedStill) this.#resetIndex(step, newTree);
    } else if (isLast && CHECKOUT.test(message) && !this.#hasConflicts && this.disk.index.tree === newTree) {
      // This covers `checkout -f`, which also throws away what was staged.
      this.#resetIndex(step, newTree);
    } else {
      const changes = treeChanges(this.objects, oldTree, newTree);
      const isCommit = /^commit\b/.test(message);
      // `rebase --continue` commits what is staged, and writes no file.
      const isStaged = /\(continue\): /.test(message) && !this.#hasConflicts;
      const merged = isCommit ? undefined : this.#conflictedFiles();
      if (isCommit || isStaged) step.committed = changes;
      else step.mayHaveWritten = merged ? treeChanges(this.objects, merged, newTree) : this.#unstagedAmong(changes);
      this.#stage(step, changes, isCommit);
    }
  }

  /** A checkout leaves alone what is staged as it wants it already. */
  #unstagedAmong(changes: readonly PathChange[]): PathChange[] {
    const staged = treeFiles(this.objects, this.#state.index.tree, onlyPaths(new Set(changes.map(({ path }) => path))));
    return changes.filter(({ path, after }) => !isSameVersion(staged.get(path), after));
  }

  get #hasConflicts(): boolean {
    return this.#state.index.special.some(({ stage }) => stage > 0);
  }

  get #isRebasing(): boolean {
    return [...this.#state.files.keys()].some((name) => name.startsWith("rebase-"));
  }

  /** A checkout's entry gives what the user typed, which may or may not have been a branch. */
  #branchCheckedOut(target: ByteString, oid: Oid, later: readonly ReflogEntry[]): ByteString | undefined {
    const branch = `refs/heads/${target}`;
    const next = later.find(
      ({ message }) => CHECKOUT.test(message) || message.includes("(start): ") || RENAME.test(message),
    );
    const leftFrom = next && CHECKOUT.exec(next.message)?.[1];
    if (leftFrom !== undefined) return leftFrom === target && !/^[0-9a-f]{40}$/.test(target) ? branch : undefined;
    if (!next) return branchOf(this.disk) === branch ? branch : undefined;
    return this.#state.refs.get(branch) === oid ? branch : undefined;
  }

  #stage(step: ObservedStep, changes: readonly PathChange[], isCommit: boolean): void {
    const { index } = this.#state;
    const conflicts = new Set(index.special.filter(({ stage }) => stage > 0).map(({ path }) => path));
    const edits = new Map(changes.map(({ path, after }) => [path, after ? [indexEntry(path, after)] : []]));
    // Git neither commits nor switches over a conflict, so any that there was has been resolved to what HEAD now holds.
    const next =
      conflicts.size > 0
        ? { tree: this.#treeOf(headOf(this.#state)), special: index.special.filter(({ stage }) => stage === 0) }
        : editIndexState(this.objects, index, edits);
    const events = indexChange(index, next);
    if (!isCommit || events.length === 0) {
      this.#emit(step, events);
      return;
    }
    // Staging is a step of its own, so that `undo --step` takes back the commit and leaves its changes staged.
    const staging = { ...step, label: "stage the changes", events: [], committed: [] };
    this.steps.splice(-1, 0, staging);
    this.#emit(staging, events);
  }

  /** During a conflict the files hold what the merge made of them: the tree that Git leaves in AUTO_MERGE. */
  #conflictedFiles(): Oid | undefined {
    const merged = this.#hasConflicts ? this.#state.files.get("AUTO_MERGE")?.slice(0, 40) : undefined;
    return merged && this.objects.has(merged) ? merged : undefined;
  }

  #resetIndex(step: ObservedStep, tree: Oid): void {
    const { index } = this.#state;
    const merged = this.#conflictedFiles();
    const conflicts = new Set(index.special.map(({ path }) => path));
    const changes = treeChanges(this.objects, merged ?? index.tree, tree);
    step.mayHaveWritten = changes.filter(({ path }) => merged !== undefined || !conflicts.has(path));
    const special = this.disk.index.tree === tree ? this.disk.index.special.filter(({ stage }) => stage === 0) : [];
    this.#emit(step, indexChange(index, { tree, special }));
  }

  /** `git stash` ends with a reset to HEAD, and its commits tell exactly what the index and the files held. */
  #tellOfStash(step: ObservedStep, reset: ReflogEntry, isLast: boolean): boolean {
    const [stash] = this.#newStashes;
    if (!stash || reset.from !== reset.to || stash.who.when.seconds > reset.who.when.seconds) return false;
    if (readCommit(this.objects, stash.to).parents[0] !== reset.to) return false;
    this.#newStashes.shift();

    step.label = `stash: ${stash.message}`;
    const keepsIndex = isLast && this.disk.index.tree === treesOfStash(this.objects, stash.to).index;
    this.#takeAway(step, stash.to, keepsIndex);
    const list = this.#state.files.get(STASH_LIST) ?? null;
    this.#emit(step, stateFileChange(STASH_LIST, list, (list ?? "") + formatReflogEntry(stash)));
    this.#moveRef(step, STASH_REF, stash.to);
    return true;
  }

  /** Makes `step`, which must be the last, the one that put local changes into a stash. */
  #takeAway(step: ObservedStep, stash: Oid, keepsIndex = false): void {
    const trees = treesOfStash(this.objects, stash);
    const staging = { ...step, label: `${/^\w+/.exec(step.label)?.[0]}: stage the changes`, events: [] };
    this.steps.splice(-1, 0, staging);
    this.#emit(staging, indexChange(this.#state.index, { ...this.#state.index, tree: trees.index }));
    const left = keepsIndex ? trees.index : trees.base;
    this.#resetIndex(step, left);
    step.mayHaveWritten = filesTakenBy(this.objects, trees, left);
    step.isCertain = true;
  }

  /** The autostash of a merge or rebase that has stopped. No reflog tells of it, but it holds the user's edits. */
  #setAside(command: "merge" | "rebase", entry: ReflogEntry | undefined): void {
    const stash = this.#newAutostash;
    if (!stash || (command === "merge") !== this.disk.files.has("MERGE_AUTOSTASH")) return;
    this.#newAutostash = undefined;
    if (readCommit(this.objects, stash).parents[0] === headOf(this.#state))
      this.#takeAway(this.#begin(`${command}: put the local changes aside`, entry), stash);
  }

  /** Whatever ends that merge or rebase applies its autostash. */
  #bringBack(entry: ReflogEntry): void {
    const stash = this.#endedAutostash;
    if (!stash) return;
    this.#endedAutostash = undefined;
    const { base, files } = treesOfStash(this.objects, stash);
    const changes = treeChanges(this.objects, base, files);
    const committed = treeFiles(
      this.objects,
      this.#treeOf(entry.to),
      onlyPaths(new Set(changes.map(({ path }) => path))),
    );
    const step = this.#begin(entry.message, entry);
    step.mayHaveWritten = changes.map((change) => ({ ...change, before: committed.get(change.path) ?? null }));
    this.#emit(step, stateFileChange("MERGE_AUTOSTASH", this.#state.files.get("MERGE_AUTOSTASH") ?? null, null));
  }

  #clearStateFiles(step: ObservedStep, endsRebase: boolean): void {
    for (const [name, content] of [...this.#state.files]) {
      const isCleared =
        MERGE_FILES.some((file) => file === name) || (endsRebase && /^(?:rebase-|REBASE_HEAD)/.test(name));
      if (isCleared && this.disk.files.get(name) !== content) this.#emit(step, stateFileChange(name, content, null));
    }
  }
}
