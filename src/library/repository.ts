// The public face of one repository. Each method hands over to its namesake in calls/.

import type * as Options from "../engine/api/options.js";
import type * as Data from "../engine/api/results.js";
import type { Call, Session } from "../engine/api/scope.js";
import type { TreeSource } from "../git/trees/compare.js";
import type { Event } from "../history/log/events.js";
import type { Monitor } from "../progress.js";
import { listener, record } from "../spec/checks.js";
import { ReelError } from "./error.js";
import type { CallName } from "./signatures.js";

const CALLS = {
  add: () => import("./calls/add.js"),
  commit: () => import("./calls/commit.js"),
  fetch: () => import("./calls/fetch.js"),
  files: () => import("./calls/files.js"),
  gc: () => import("./calls/gc.js"),
  head: () => import("./calls/head.js"),
  merge: () => import("./calls/merge.js"),
  picks: () => import("./calls/picks.js"),
  pull: () => import("./calls/pull.js"),
  push: () => import("./calls/push.js"),
  reading: () => import("./calls/reading.js"),
  rebase: () => import("./calls/rebase.js"),
  refs: () => import("./calls/refs.js"),
  resume: () => import("./calls/resume.js"),
  stash: () => import("./calls/stash.js"),
  steps: () => import("./calls/steps.js"),
  travel: () => import("./calls/travel.js"),
};

function call<Module, Name extends keyof Module & CallName>(
  file: () => Promise<Module>,
  name: Name,
): Call<Module[Name]> {
  return { name, load: async () => (await file())[name] };
}

/** One repository. Calls run in the order in which they were made, and each sees what other programs did before it. */
export class Repository implements AsyncDisposable {
  readonly #session: Session;

  /** @internal */
  constructor(session: Session) {
    this.#session = session;
  }

  status(): Promise<Data.Status> {
    return this.#session.run(call(CALLS.reading, "status"));
  }

  /** The id of the object that a revision, such as `main~2`, names. */
  resolve(revision: string): Promise<string> {
    return this.#session.run(call(CALLS.reading, "resolve"), revision);
  }

  /** The files that differ between two revisions, with renames found. */
  diff(from: string, to: string, monitor: Monitor = {}): Promise<Data.Change[]> {
    return this.#session.run(call(CALLS.reading, "diff"), from, to, monitor);
  }

  /** The commits of a revision or range, newest first. */
  log(revision = "HEAD", options: { readonly limit?: number } = {}): Promise<Data.Commit[]> {
    return this.#session.run(call(CALLS.reading, "log"), revision, options);
  }

  /** A revision's files, for `compareTrees` and `syncTrees`. It can be read until `close`. */
  async tree(revision = "HEAD"): Promise<TreeSource<Data.CommitNode>> {
    const tree = await this.#session.run(call(CALLS.reading, "treeOf"), revision);
    return (await import("./commit-tree.js")).commitTree(this.#session, tree);
  }

  /** Stages pathspecs. With none it stages nothing, unless `all` or `update` is set. */
  add(paths: readonly string[], options: Options.AddOptions = {}): Promise<Data.Staged> {
    return this.#session.run(call(CALLS.add, "add"), paths, options);
  }

  /** Removes files from the index and the work tree, and returns their paths. */
  remove(paths: readonly string[], options: Options.RemoveOptions = {}): Promise<string[]> {
    return this.#session.run(call(CALLS.files, "remove"), paths, options);
  }

  /** Returns the moves that were asked for, then those of the tracked files inside directories. */
  move(sources: readonly string[], destination: string, options: Options.MoveOptions = {}): Promise<Data.Move[]> {
    return this.#session.run(call(CALLS.files, "move"), sources, destination, options);
  }

  /** Removes untracked files, all of them unless given, and saves them for undo. A directory that went whole ends with a slash. */
  clean(paths?: readonly string[], options: Options.CleanOptions = {}): Promise<string[]> {
    return this.#session.run(call(CALLS.files, "clean"), paths, options);
  }

  /** Gives files, or their index entries, the content that the index or a revision has. */
  restore(paths: readonly string[], options: Options.RestoreOptions = {}): Promise<Data.Restored> {
    return this.#session.run(call(CALLS.files, "restore"), paths, options);
  }

  /** Commits what is staged. Returns the new commit's id, or null if there was nothing to commit. */
  commit(message: Options.Message | undefined, options: Options.CommitOptions = {}): Promise<string | null> {
    return this.#session.run(call(CALLS.commit, "commit"), message, options);
  }

  /** Switches to a branch. With `create` or `detach` the target is any commit, and HEAD unless given. */
  switch(target: string | undefined, options: Options.SwitchOptions = {}): Promise<Data.Switched> {
    return this.#session.run(call(CALLS.head, "switchHead"), target, options);
  }

  /** Returns the commit that HEAD is at afterwards. */
  reset(revision = "HEAD", options: Options.ResetOptions = {}): Promise<string | null> {
    return this.#session.run(call(CALLS.head, "reset"), revision, options);
  }

  createBranch(name: string, start?: string, options: Options.BranchOptions = {}): Promise<Data.Tracking> {
    return this.#session.run(call(CALLS.refs, "createBranch"), name, start, options);
  }

  /** Without `force`, a branch that is not merged is refused. */
  deleteBranch(name: string, options: { readonly force?: boolean } = {}): Promise<void> {
    return this.#session.run(call(CALLS.refs, "deleteBranch"), name, options);
  }

  /** Deletes what it can in one operation, and returns the refusals. `remote` means remote-tracking branches. */
  deleteBranches(
    names: readonly string[],
    options: { readonly force?: boolean; readonly remote?: boolean } = {},
  ): Promise<Data.Deletion> {
    return this.#session.run(call(CALLS.refs, "deleteBranches"), names, options);
  }

  /** Renames or copies a branch, the current one unless given, with its reflog and settings. */
  renameBranch(
    from: string | undefined,
    to: string,
    options: { readonly force?: boolean; readonly copy?: boolean } = {},
  ): Promise<void> {
    return this.#session.run(call(CALLS.refs, "renameBranch"), from, to, options);
  }

  /** Sets the upstream of a branch, the current one unless given, or with null removes it. */
  setUpstream(branch: string | undefined, upstream: string | null): Promise<Data.Tracking> {
    return this.#session.run(call(CALLS.refs, "setUpstream"), branch, upstream);
  }

  /** Returns what the tag pointed at before, if `force` moved it. */
  createTag(name: string, options: Options.TagOptions = {}): Promise<string | null> {
    return this.#session.run(call(CALLS.refs, "createTag"), name, options);
  }

  deleteTags(names: readonly string[]): Promise<Data.Deletion> {
    return this.#session.run(call(CALLS.refs, "deleteTags"), names);
  }

  /** Puts local changes aside. Returns null if there were none. */
  stash(options: Options.StashOptions = {}): Promise<Data.Stashed | null> {
    return this.#session.run(call(CALLS.stash, "stash"), options);
  }

  /** Brings back a stash, such as `stash@{1}`; the newest unless given. */
  applyStash(name?: string, options: Options.UnstashOptions = {}): Promise<Data.Unstashed> {
    return this.#session.run(call(CALLS.stash, "applyStash"), name, options);
  }

  dropStash(name?: string): Promise<Data.StashName> {
    return this.#session.run(call(CALLS.stash, "dropStash"), name);
  }

  /** Merges one revision or several; the upstream unless given. */
  merge(revisions?: string | readonly string[], options: Options.MergeOptions = {}): Promise<Data.Outcome> {
    return this.#session.run(call(CALLS.merge, "merge"), revisions, options);
  }

  /** Applies commits and ranges. */
  cherryPick(revisions: readonly string[], options: Options.CherryPickOptions = {}): Promise<Data.Outcome> {
    return this.#session.run(call(CALLS.picks, "cherryPick"), revisions, options);
  }

  revert(revisions: readonly string[], options: Options.RevertOptions = {}): Promise<Data.Outcome> {
    return this.#session.run(call(CALLS.picks, "revert"), revisions, options);
  }

  /** Rebases the current branch, on its upstream unless one is given. */
  rebase(upstream?: string, options: Options.RebaseOptions = {}): Promise<Data.Outcome> {
    return this.#session.run(call(CALLS.rebase, "rebase"), upstream, options);
  }

  /** Goes on with, or gives up, the merge, cherry-pick, revert or rebase that has stopped. */
  resume(action: Data.ResumeAction, options: Options.ResumeOptions = {}): Promise<Data.Outcome> {
    return this.#session.run(call(CALLS.resume, "resume"), action, options);
  }

  /** Fetches from a remote or URL: "origin" unless given, and with null the current branch's remote. */
  fetch(remote?: string | null, options: Options.FetchOptions = {}): Promise<Data.RefUpdate[]> {
    return this.#session.run(call(CALLS.fetch, "fetch"), remote, options);
  }

  /** Fetches, then merges or rebases; from the current branch's upstream unless given. */
  pull(remote?: string, options: Options.PullOptions = {}): Promise<Data.Outcome> {
    return this.#session.run(call(CALLS.pull, "pull"), remote, options);
  }

  /** What is not given follows the settings. A ref that the remote refuses is a result, with a `refusal`. */
  push(
    remote?: string,
    refspecs: readonly string[] = [],
    options: Options.PushOptions = {},
  ): Promise<Data.RefUpdate[]> {
    return this.#session.run(call(CALLS.push, "push"), remote, refspecs, options);
  }

  /** Goes back one operation, further each time. */
  undo(options: Options.UndoOptions = {}): Promise<Data.Reversal> {
    return this.#session.run(call(CALLS.travel, "undo"), options);
  }

  redo(options: Options.TravelOptions = {}): Promise<Data.Reversal> {
    return this.#session.run(call(CALLS.travel, "redo"), options);
  }

  /** Goes to the state just after an operation or step, or after the last operation before a time. */
  rewind(to: number | string | Date, options: Options.TravelOptions = {}): Promise<Data.Reversal> {
    return this.#session.run(call(CALLS.travel, "rewind"), to, options);
  }

  /** Records the edited and untracked files, so that a rewind brings them back. */
  snapshot(label?: string): Promise<Data.Snapshot> {
    return this.#session.run(call(CALLS.travel, "snapshot"), label);
  }

  /** Packs the objects, and deletes old unreachable ones. What undo needs stays. */
  gc(options: Options.GcOptions = {}): Promise<Data.Collected> {
    return this.#session.run(call(CALLS.gc, "gc"), options);
  }

  /** Checks the whole chain and the objects it names, but not the signatures of seals. Damage is thrown. */
  replay(monitor: Monitor = {}): Promise<Data.Verdict> {
    return this.#session.run(call(CALLS.reading, "replay"), monitor);
  }

  /** The log, oldest first, from the start or from after a cursor. */
  async *steps({
    after,
    signal,
  }: {
    readonly after?: string | undefined;
    readonly signal?: AbortSignal | undefined;
  } = {}): AsyncGenerator<Data.Step, void> {
    for (let cursor = after, isFirst = true; ; isFirst = false) {
      const { steps, isLast } = await this.#session.run(call(CALLS.steps, "readPage"), cursor, { isFirst, signal });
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
    listener(reduce, "reduce");
    record(from, "from");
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
