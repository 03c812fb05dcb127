// The public face of one repository. Each method is a call that a command's spec declares.

import { ADD } from "../commands/add/spec.js";
import { CREATE_BRANCH, DELETE_BRANCH, DELETE_BRANCHES, RENAME_BRANCH, SET_UPSTREAM } from "../commands/branch/spec.js";
import { CHERRY_PICK } from "../commands/cherry-pick/spec.js";
import { CLEAN } from "../commands/clean/spec.js";
import { COMMIT } from "../commands/commit/spec.js";
import { DIFF } from "../commands/diff/spec.js";
import { FETCH } from "../commands/fetch/spec.js";
import { GC } from "../commands/gc/spec.js";
import { LOG } from "../commands/log/spec.js";
import { MERGE } from "../commands/merge/spec.js";
import { MOVE } from "../commands/mv/spec.js";
import { READ_PAGE } from "../commands/ops/spec.js";
import { PULL } from "../commands/pull/spec.js";
import { PUSH } from "../commands/push/spec.js";
import { REBASE } from "../commands/rebase/spec.js";
import { REDO } from "../commands/redo/spec.js";
import { REPLAY } from "../commands/replay/spec.js";
import { RESET } from "../commands/reset/spec.js";
import { RESTORE } from "../commands/restore/spec.js";
import { RESUME } from "../commands/resume/spec.js";
import { RESOLVE, TREE_OF } from "../commands/rev-parse/spec.js";
import { REVERT } from "../commands/revert/spec.js";
import { REWIND } from "../commands/rewind/spec.js";
import { REMOVE } from "../commands/rm/spec.js";
import { SNAPSHOT } from "../commands/snapshot/spec.js";
import { APPLY_STASH, DROP_STASH, STASH } from "../commands/stash/spec.js";
import { STATUS } from "../commands/status/spec.js";
import { SWITCH_HEAD } from "../commands/switch/spec.js";
import { CREATE_TAG, DELETE_TAGS } from "../commands/tag/spec.js";
import { UNDO } from "../commands/undo/spec.js";
import type * as Options from "../engine/api/options.js";
import type * as Data from "../engine/api/results.js";
import type { TreeSource } from "../git/trees/compare.js";
import type { Event } from "../history/log/events.js";
import type { Monitor } from "../progress.js";
import { listener, record } from "../validate.js";
import { requireFit } from "./arguments.js";
import { ReelError } from "./error.js";
import type { Session } from "./session.js";

type StepsOptions = { readonly after?: string | undefined; readonly signal?: AbortSignal | undefined };

/** One repository. Calls run in the order in which they were made, and each sees what other programs did before it. */
export class Repository implements AsyncDisposable {
  readonly #session: Session;

  /** @internal */
  constructor(session: Session) {
    this.#session = session;
  }

  status(): Promise<Data.Status> {
    return this.#session.run(STATUS);
  }

  /** The id of the object that a revision, such as `main~2`, names. */
  resolve(revision: string): Promise<string> {
    return this.#session.run(RESOLVE, revision);
  }

  /** The files that differ between two revisions, with renames found. */
  diff(from: string, to: string, monitor: Monitor = {}): Promise<Data.Change[]> {
    return this.#session.run(DIFF, from, to, monitor);
  }

  /** The commits of a revision or range, newest first. */
  log(revision = "HEAD", options: { readonly limit?: number } = {}): Promise<Data.Commit[]> {
    return this.#session.run(LOG, revision, options);
  }

  /** A revision's files, for `compareTrees` and `syncTrees`. It can be read until `close`. */
  async tree(revision = "HEAD"): Promise<TreeSource<Data.CommitNode>> {
    const tree = await this.#session.run(TREE_OF, revision);
    return (await import("./commit-tree.js")).commitTree(this.#session, tree);
  }

  /** Stages pathspecs. With none it stages nothing, unless `all` or `update` is set. */
  add(paths: readonly string[], options: Options.AddOptions = {}): Promise<Data.Staged> {
    return this.#session.run(ADD, paths, options);
  }

  /** Removes files from the index and the work tree, and returns their paths. */
  remove(paths: readonly string[], options: Options.RemoveOptions = {}): Promise<string[]> {
    return this.#session.run(REMOVE, paths, options);
  }

  /** Returns the moves that were asked for, then those of the tracked files inside directories. */
  move(sources: readonly string[], destination: string, options: Options.MoveOptions = {}): Promise<Data.Move[]> {
    return this.#session.run(MOVE, sources, destination, options);
  }

  /** Removes untracked files, all of them unless given, and saves them for undo. A directory that went whole ends with a slash. */
  clean(paths?: readonly string[], options: Options.CleanOptions = {}): Promise<string[]> {
    return this.#session.run(CLEAN, paths, options);
  }

  /** Gives files, or their index entries, the content that the index or a revision has. */
  restore(paths: readonly string[], options: Options.RestoreOptions = {}): Promise<Data.Restored> {
    return this.#session.run(RESTORE, paths, options);
  }

  /** Commits what is staged. Returns the new commit's id, or null if there was nothing to commit. */
  commit(message: Options.Message | undefined, options: Options.CommitOptions = {}): Promise<string | null> {
    return this.#session.run(COMMIT, message, options);
  }

  /** Switches to a branch. With `create` or `detach` the target is any commit, and HEAD unless given. */
  switch(target: string | undefined, options: Options.SwitchOptions = {}): Promise<Data.Switched> {
    return this.#session.run(SWITCH_HEAD, target, options);
  }

  /** Returns the commit that HEAD is at afterwards. */
  reset(revision = "HEAD", options: Options.ResetOptions = {}): Promise<string | null> {
    return this.#session.run(RESET, revision, options);
  }

  createBranch(name: string, start?: string, options: Options.BranchOptions = {}): Promise<Data.Tracking> {
    return this.#session.run(CREATE_BRANCH, name, start, options);
  }

  /** Without `force`, a branch that is not merged is refused. */
  deleteBranch(name: string, options: { readonly force?: boolean } = {}): Promise<void> {
    return this.#session.run(DELETE_BRANCH, name, options);
  }

  /** Deletes what it can in one operation, and returns the refusals. `remote` means remote-tracking branches. */
  deleteBranches(
    names: readonly string[],
    options: { readonly force?: boolean; readonly remote?: boolean } = {},
  ): Promise<Data.Deletion> {
    return this.#session.run(DELETE_BRANCHES, names, options);
  }

  /** Renames or copies a branch, the current one unless given, with its reflog and settings. */
  renameBranch(
    from: string | undefined,
    to: string,
    options: { readonly force?: boolean; readonly copy?: boolean } = {},
  ): Promise<void> {
    return this.#session.run(RENAME_BRANCH, from, to, options);
  }

  /** Sets the upstream of a branch, the current one unless given, or with null removes it. */
  setUpstream(branch: string | undefined, upstream: string | null): Promise<Data.Tracking> {
    return this.#session.run(SET_UPSTREAM, branch, upstream);
  }

  /** Returns what the tag pointed at before, if `force` moved it. */
  createTag(name: string, options: Options.TagOptions = {}): Promise<string | null> {
    return this.#session.run(CREATE_TAG, name, options);
  }

  deleteTags(names: readonly string[]): Promise<Data.Deletion> {
    return this.#session.run(DELETE_TAGS, names);
  }

  /** Puts local changes aside. Returns null if there were none. */
  stash(options: Options.StashOptions = {}): Promise<Data.Stashed | null> {
    return this.#session.run(STASH, options);
  }

  /** Brings back a stash, such as `stash@{1}`; the newest unless given. */
  applyStash(name?: string, options: Options.UnstashOptions = {}): Promise<Data.Unstashed> {
    return this.#session.run(APPLY_STASH, name, options);
  }

  dropStash(name?: string): Promise<Data.StashName> {
    return this.#session.run(DROP_STASH, name);
  }

  /** Merges one revision or several; the upstream unless given. */
  merge(revisions?: string | readonly string[], options: Options.MergeOptions = {}): Promise<Data.Outcome> {
    return this.#session.run(MERGE, revisions, options);
  }

  /** Applies commits and ranges. */
  cherryPick(revisions: readonly string[], options: Options.CherryPickOptions = {}): Promise<Data.Outcome> {
    return this.#session.run(CHERRY_PICK, revisions, options);
  }

  revert(revisions: readonly string[], options: Options.RevertOptions = {}): Promise<Data.Outcome> {
    return this.#session.run(REVERT, revisions, options);
  }

  /** Rebases the current branch, on its upstream unless one is given. */
  rebase(upstream?: string, options: Options.RebaseOptions = {}): Promise<Data.Outcome> {
    return this.#session.run(REBASE, upstream, options);
  }

  /** Goes on with, or gives up, the merge, cherry-pick, revert or rebase that has stopped. */
  resume(action: Data.ResumeAction, options: Options.ResumeOptions = {}): Promise<Data.Outcome> {
    return this.#session.run(RESUME, action, options);
  }

  /** Fetches from a remote or URL: "origin" unless given, and with null the current branch's remote. */
  fetch(remote?: string | null, options: Options.FetchOptions = {}): Promise<Data.RefUpdate[]> {
    return this.#session.run(FETCH, remote, options);
  }

  /** Fetches, then merges or rebases; from the current branch's upstream unless given. */
  pull(remote?: string, options: Options.PullOptions = {}): Promise<Data.Outcome> {
    return this.#session.run(PULL, remote, options);
  }

  /** What is not given follows the settings. A ref that the remote refuses is a result, with a `refusal`. */
  push(
    remote?: string,
    refspecs: readonly string[] = [],
    options: Options.PushOptions = {},
  ): Promise<Data.RefUpdate[]> {
    return this.#session.run(PUSH, remote, refspecs, options);
  }

  /** Goes back one operation, further each time. */
  undo(options: Options.UndoOptions = {}): Promise<Data.Reversal> {
    return this.#session.run(UNDO, options);
  }

  redo(options: Options.TravelOptions = {}): Promise<Data.Reversal> {
    return this.#session.run(REDO, options);
  }

  /** Goes to the state just after an operation or step, or after the last operation before a time. */
  rewind(to: number | string | Date, options: Options.TravelOptions = {}): Promise<Data.Reversal> {
    return this.#session.run(REWIND, to, options);
  }

  /** Records the edited and untracked files, so that a rewind brings them back. */
  snapshot(label?: string): Promise<Data.Snapshot> {
    return this.#session.run(SNAPSHOT, label);
  }

  /** Packs the objects, and deletes old unreachable ones. What undo needs stays. */
  gc(options: Options.GcOptions = {}): Promise<Data.Collected> {
    return this.#session.run(GC, options);
  }

  /** Checks the whole chain and the objects it names, but not the signatures of seals. Damage is thrown. */
  replay(monitor: Monitor = {}): Promise<Data.Verdict> {
    return this.#session.run(REPLAY, monitor);
  }

  /** The log, oldest first, from the start or from after a cursor. */
  async *steps({ after, signal }: StepsOptions = {}): AsyncGenerator<Data.Step, void> {
    for (let cursor = after, isFirst = true; ; isFirst = false) {
      const { steps, isLast } = await this.#session.run(READ_PAGE, cursor, { isFirst, signal });
      for (const step of steps) {
        if (signal?.aborted) throw new ReelError("aborted", "stopped on request");
        yield step;
      }
      if (isLast) return;
      cursor = steps.at(-1)?.cursor;
    }
  }

  /** Folds the events after `from.cursor` into `from.state`. */
  async project<State>(
    reduce: (state: State, event: Event, step: Data.Step) => State,
    from: Data.Projected<State>,
    { signal }: { readonly signal?: AbortSignal } = {},
  ): Promise<Data.Projected<State>> {
    requireFit(listener, reduce, "reduce");
    requireFit(record, from, "from");
    let { state, cursor } = from;
    for await (const step of this.steps({ after: cursor, signal })) {
      for (const event of step.events) state = reduce(state, event, step);
      cursor = step.cursor;
    }
    return { state, cursor };
  }

  /** Waits for the calls that were made, and releases the files that are open. */
  close(): Promise<void> {
    return this.#session.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
