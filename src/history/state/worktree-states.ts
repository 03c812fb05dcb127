// One log serves all the worktrees of a repository. A `State` is what one of them sees: its own HEAD, index and work in
// progress, with the refs and the stash that they all share.
import type { ByteString } from "../../bytes.js";
import { isPerWorktree } from "../../git/refs/names.js";
import { EMPTY_STATE, Projection, type State } from "./state.js";
import { STASH_LIST } from "./state-files.js";

/** The main worktree's name. A linked one has that of its directory in `.git/worktrees`. */
export const MAIN_WORKTREE = "";

/** One worktree's view, and the private parts of the others. */
export interface WholeState extends State {
  readonly others?: ReadonlyMap<ByteString, State> | undefined;
}

function isPrivateFile(name: ByteString): boolean {
  return name !== STASH_LIST;
}

function only<Value>(map: ReadonlyMap<ByteString, Value>, keep: (name: ByteString) => boolean): [ByteString, Value][] {
  return [...map].filter(([name]) => keep(name));
}

/** The shared parts of one state, with the private parts of another. */
export function withPrivateParts(shared: State, own: State): State {
  return {
    head: own.head,
    index: own.index,
    refs: new Map([...only(shared.refs, (name) => !isPerWorktree(name)), ...only(own.refs, isPerWorktree)]),
    files: new Map([...only(shared.files, (name) => !isPrivateFile(name)), ...only(own.files, isPrivateFile)]),
  };
}

/** Folds the records of all worktrees, by entering each record's own before applying its events. */
export class WholeProjection extends Projection implements WholeState {
  readonly others: Map<ByteString, State>;

  constructor(
    state: WholeState = EMPTY_STATE,
    private worktree: ByteString = MAIN_WORKTREE,
  ) {
    super(state);
    this.others = new Map(state.others);
  }

  enter(worktree: ByteString = MAIN_WORKTREE): this {
    if (worktree === this.worktree) return this;
    const [leaving, entering] = [withPrivateParts(EMPTY_STATE, this), this.others.get(worktree) ?? EMPTY_STATE];
    if (!isBlank(leaving)) this.others.set(this.worktree, leaving);
    this.others.delete(worktree);
    for (const name of leaving.refs.keys()) this.refs.delete(name);
    for (const name of leaving.files.keys()) this.files.delete(name);
    for (const [name, value] of entering.refs) this.refs.set(name, value);
    for (const [name, content] of entering.files) this.files.set(name, content);
    [this.head, this.index, this.worktree] = [entering.head, entering.index, worktree];
    return this;
  }
}

/** Whether the log knows nothing of this worktree. */
export function isBlank({ head, index }: State): boolean {
  return head === null && index.tree === EMPTY_STATE.index.tree && index.special.length === 0;
}
