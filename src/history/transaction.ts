import type { ByteString } from "../bytes.js";
import { ReelError } from "../errors.js";
import { valuesIn } from "../git/config/edit.js";
import { lenientIdentity, type Signature } from "../git/identity.js";
import type { Index, IndexEdits } from "../git/index/index.js";
import { treeOfCommit } from "../git/objects/commit.js";
import { isOid, type Oid, ZERO_OID } from "../git/objects/object.js";
import { ancestorsOf, type RepoPath } from "../git/paths.js";
import { formatReflogEntry } from "../git/refs/reflog.js";
import type { RefValue } from "../git/refs/store.js";
import type { GitRepo } from "../git/repository.js";
import { exists, readBytes, readFile } from "../system/disk.js";
import { WorkTree } from "../worktree/work-tree.js";
import { type FileContent, FilePlan, type FileWrite, type Move } from "../worktree/write/file-plan.js";
import { filesWritten } from "./files/images.js";
import { KEEP_REF } from "./keep/keep-list.js";
import type { History } from "./locked-history.js";
import { type Event, type Fact, isSignificant } from "./log/events.js";
import { type Step, type UndoCursor, withoutCredentials } from "./log/records.js";
import type { DiskChange } from "./project/publisher.js";
import { advanceIndex, indexStateOf } from "./state/index-state.js";
import { withSparseFlags } from "./state/sparse-flags.js";
import {
  branchOf,
  headOf,
  type IndexState,
  indexChange,
  Projection,
  resolveValue,
  type State,
  stateFileChange,
} from "./state/state.js";
import { STASH_REF } from "./state/state-files.js";

interface WriteOptions {
  /** Untracked files to rename. */
  readonly carried?: readonly Move[];
  /** Paths that get their files even where a sparse checkout would leave them out. */
  readonly conflicts?: { has(path: RepoPath): boolean };
}

/** The plan of one operation. Each call adds events and advances `state`; nothing reaches the disk from here. */
export class Transaction {
  readonly repo: GitRepo;
  readonly steps: Step[] = [];
  /** Objects to keep that no event names directly. */
  readonly alsoKeep: Oid[] = [];
  /** Set by undo, redo and rewind. */
  cursor: UndoCursor | undefined;
  readonly #state: Projection;
  #events: Event[] = [];
  /** The last index that was built, which may lag behind `state`. */
  #built: { index: Index; state: IndexState };
  #indexAtStep: IndexState;
  #writesIndex = false;
  #workTree: WorkTree | undefined;
  #files: FilePlan | undefined;
  #refDirectories: Set<ByteString> | undefined;
  #signature: Signature | undefined;
  readonly #settings = new Map<ByteString, readonly ByteString[]>();

  constructor(readonly history: History) {
    this.repo = history.repo;
    this.#indexAtStep = history.state.index;
    this.#state = new Projection(history.state);
    this.#built = { index: history.index, state: history.state.index };
  }

  /** The state after everything planned so far. */
  get state(): State {
    return this.#state;
  }

  /** The commit at HEAD; undefined on a branch that has none yet. */
  get head(): Oid | undefined {
    return headOf(this.#state);
  }

  get headTree(): Oid {
    return treeOfCommit(this.repo.objects, this.head);
  }

  /** The current branch's full name; undefined when HEAD is detached. */
  get branch(): ByteString | undefined {
    return branchOf(this.#state);
  }

  get index(): Index {
    const { index, state } = this.#built;
    if (state !== this.#state.index) {
      this.#built = {
        index: advanceIndex(this.repo.objects, index, state, this.#state.index),
        state: this.#state.index,
      };
    }
    return this.#built.index;
  }

  /** The files and the index as they are on disk, whatever has been planned. */
  get workTree(): WorkTree {
    this.#workTree ??= new WorkTree(this.repo, this.history.index);
    return this.#workTree;
  }

  get files(): FilePlan {
    this.#files ??= new FilePlan(this.workTree);
    return this.#files;
  }

  #emit(...events: Event[]): void {
    for (const event of events) {
      this.#state.apply(event);
      this.#events.push(event);
    }
  }

  /** Ends a step: the state is consistent here, and can be rewound to. */
  endStep(label: ByteString): void {
    const { index } = this.#state;
    if (index !== this.#indexAtStep && this.#isSparse) {
      this.setIndexState(withSparseFlags(this.repo.objects, this.#indexAtStep, index, (path) => this.#staysOut(path)));
    }
    this.#indexAtStep = this.#state.index;
    if (this.#events.length > 0) this.steps.push({ label, events: this.#events });
    this.#events = [];
  }

  /** How many events the step that is being planned has so far. */
  get eventCount(): number {
    return this.#events.length;
  }

  /** Whether the finished steps change anything worth recording. */
  get isSignificant(): boolean {
    return this.steps.some(({ events }) => events.some(isSignificant));
  }

  editIndex(edits: IndexEdits): void {
    if (edits.size > 0) this.setIndex(this.index.edit(edits));
  }

  setIndex(index: Index): void {
    this.setIndexState(indexStateOf(this.repo.objects, index));
    this.#built = { index, state: this.#state.index };
  }

  /** Sets the index without building it, which is left until it is needed. */
  setIndexState(state: IndexState): void {
    this.#writesIndex = true;
    this.#emit(...indexChange(this.#state.index, state));
  }

  /** Writes files, or for null removes them. Whatever is in the way is saved first. Returns the writes that differ. */
  writeFiles(
    wanted: ReadonlyMap<RepoPath, FileContent | null>,
    { carried = [], conflicts }: WriteOptions = {},
  ): FileWrite[] {
    if (wanted.size + carried.length === 0) return [];
    const isVisible = ([path, content]: [RepoPath, FileContent | null]): boolean =>
      content?.isRaw || conflicts?.has(path) || !this.#staysOut(path);
    const writes = this.files.add(this.#isSparse ? new Map([...wanted].filter(isVisible)) : wanted);
    for (const move of carried) this.files.carried.push(move);
    this.#emit(...filesWritten(this.repo.objects, writes, carried));
    return writes;
  }

  /** Renames files or directories in the work tree, with all that they hold. */
  renameFiles(moves: readonly Move[]): void {
    const planned = moves.map(([from, to]) => this.files.rename(from, to));
    this.#emit(
      ...filesWritten(
        this.repo.objects,
        planned.flatMap(({ changes }) => changes),
        planned.flatMap(({ carried }) => carried),
      ),
    );
  }

  /** Creates or moves a ref. The message goes into its reflog, and into HEAD's if that is the current branch. */
  moveRef(ref: ByteString, to: RefValue, message: ByteString | undefined, { inHeadReflog = true } = {}): void {
    const from = this.#state.refs.get(ref) ?? null;
    const [before, after] = [resolveValue(this.#state, from), resolveValue(this.#state, to)];
    if (from === null) this.#requireRoomFor(ref);
    if (from !== to) {
      this.#emit({ type: "RefMoved", ref, from, to });
      this.appendReflog(ref, before, after, message);
    }
    if (inHeadReflog && ref === this.branch) this.appendReflog("HEAD", before, after, message);
  }

  /** Deletes a ref. Its reflog goes with it, into the blob that is returned. */
  deleteRef(ref: ByteString): Oid | undefined {
    const from = this.#state.refs.get(ref);
    if (from === undefined) return undefined;
    const reflog = ref === STASH_REF ? undefined : this.replaceReflog(ref, null);
    this.#emit({ type: "RefMoved", ref, from, to: null });
    return reflog;
  }

  /** Moves the current branch, or HEAD itself when it is detached. */
  moveHead(to: Oid, message: ByteString | undefined): void {
    if (this.branch !== undefined) this.moveRef(this.branch, to, message);
    else this.switchHead(to, message);
  }

  /** Detaches HEAD at a commit, or with `ref: refs/heads/x` makes that the current branch. */
  switchHead(to: RefValue, message: ByteString | undefined): void {
    const [from, before] = [this.#state.head, this.head];
    if (from !== to) this.#emit({ type: "HeadSwitched", from, to });
    if (from !== to || !isOid(to)) this.appendReflog("HEAD", before, this.head, message);
  }

  appendReflog(ref: ByteString, from: Oid | undefined, to: Oid | undefined, message: ByteString | undefined): void {
    if (message === undefined || to === undefined || !this.#keepsReflog(ref)) return;
    this.#signature ??= lenientIdentity(this.repo.config, this.repo.environment);
    const line = formatReflogEntry({ from: from ?? ZERO_OID, to, who: this.#signature, message });
    this.#emit({ type: "ReflogAppended", ref, line });
  }

  /** Gives a ref the reflog in a blob, or none. Returns a blob of the one that it had. */
  replaceReflog(ref: ByteString, to: Oid | null): Oid | undefined {
    const from = this.saveReflog(ref);
    if ((from ?? null) !== to) this.#emit({ type: "ReflogReplaced", ref, from: from ?? null, to });
    return from;
  }

  saveReflog(ref: ByteString): Oid | undefined {
    const text = readFile(this.repo.refs.reflogPathOf(ref));
    return text && this.repo.objects.write("blob", text);
  }

  /** Writes one of the files that `state.files` holds, or for null removes it. */
  setStateFile(name: ByteString, content: ByteString | null): void {
    this.#emit(...stateFileChange(name, this.#state.files.get(name) ?? null, content));
  }

  /** Records a fact that changes no projection. */
  note(event: Fact): void {
    this.#emit(event);
  }

  setOrigHead(to: Oid | null): void {
    const text = readBytes(`${this.repo.gitDir}/ORIG_HEAD`)?.slice(0, 40) ?? "";
    this.#emit({ type: "OrigHeadSet", from: isOid(text) ? text : null, to });
  }

  /** The text of the repository's own configuration file, as it is on disk. */
  get configText(): ByteString {
    return readBytes(`${this.repo.commonDir}/config`) ?? "";
  }

  /** Gives a setting exactly these values in the repository's own configuration file. */
  setConfig(name: ByteString, to: readonly ByteString[]): void {
    const from = this.#settings.get(name) ?? valuesIn(this.configText, name);
    this.#settings.set(name, to);
    if (JSON.stringify(from) === JSON.stringify(to)) return;
    this.#emit({ type: "ConfigChanged", name, from: from.map(withoutCredentials), to: to.map(withoutCredentials) });
  }

  /** What the steps do to the disk, all in all. */
  toDiskChange(): DiskChange {
    const { state: from, index: oldIndex } = this.history;
    return {
      from,
      to: this.#state,
      events: this.steps.flatMap(({ events }) => events),
      settings: this.#settings,
      oldIndex,
      // Files that were written need new stat data, even if their entries stay.
      newIndex: this.#writesIndex || this.#files ? this.index : undefined,
      files: this.#files,
      confirmed: this.#workTree?.confirmed,
    };
  }

  get #isSparse(): boolean {
    return this.repo.workTree !== undefined && this.repo.config.getBoolean("core.sparseCheckout") === true;
  }

  #staysOut(path: RepoPath): boolean {
    return this.workTree.sparse?.includes(path) === false && !this.files.leaves(path);
  }

  #keepsReflog(ref: ByteString): boolean {
    if (ref === STASH_REF) return false;
    const { config, refs, workTree } = this.repo;
    if (config.get("core.logAllRefUpdates") === "always") return true;
    const isOn = config.getBoolean("core.logAllRefUpdates") ?? workTree !== undefined;
    return (isOn && /^(?:HEAD$|refs\/(?:heads|remotes|notes)\/)/.test(ref)) || exists(refs.reflogPathOf(ref));
  }

  /** Refs are files, so `a` and `a/b` cannot both exist. */
  #requireRoomFor(ref: ByteString): void {
    if (ref === KEEP_REF) throw new ReelError("invalid-argument", `${KEEP_REF} is reserved for reel's own use`);
    const { refs } = this.#state;
    // Without this set, a fetch of many refs would search all refs for each one.
    this.#refDirectories ??= new Set([...refs.keys()].flatMap(ancestorsOf));
    const inside = this.#refDirectories.has(ref)
      ? [...refs.keys()].find((other) => other.startsWith(`${ref}/`))
      : undefined;
    const clash = inside ?? ancestorsOf(ref).find((above) => refs.has(above));
    for (const above of ancestorsOf(ref)) this.#refDirectories.add(above);
    if (clash)
      throw new ReelError("already-exists", `cannot lock ref '${ref}': '${clash}' exists; cannot create '${ref}'`);
  }
}
