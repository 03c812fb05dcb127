import type { Repository as Engine } from "../git/repository.js";
import { resolveRevision, resolveTree } from "../git/revisions/resolve.js";
import type { TreeSource } from "../git/trees/compare.js";
import type { Event } from "../history/events.js";
import { replay } from "../history/replay.js";
import type { Invocation } from "../history/transact.js";
import { add } from "../operations/add.js";
import { createBranch, deleteBranches } from "../operations/branch.js";
import { pickCommits } from "../operations/cherry-pick.js";
import { commit } from "../operations/commit/commit.js";
import { configuredRenames, diff } from "../operations/diff.js";
import { log } from "../operations/log.js";
import { merge } from "../operations/merge/merge.js";
import { rebase } from "../operations/rebase/rebase.js";
import { reset } from "../operations/reset.js";
import { status } from "../operations/status.js";
import { switchTo } from "../operations/switch.js";
import { redo, rewind, undo, undoOne } from "../operations/undo.js";
import type { Monitor } from "../progress.js";
import { commitTree } from "./commit-tree.js";
import { ReelError } from "./error.js";
import { fetchRefs, pushRefs } from "./remotes.js";
import { changeOf, commitOf, outcomeOf, reversalOf, sequenceOutcomeOf, statusOf } from "./results.js";
import { resume } from "./resume.js";
import { invocationOf, type Session } from "./session.js";
import { PAGE_SIZE, readPage } from "./steps.js";
import { asBytes, asText, bytesOf } from "./text.js";
import type {
  Change,
  Commit,
  CommitNode,
  Outcome,
  Projected,
  RefUpdate,
  Reversal,
  Status,
  Step,
  Verdict,
} from "./types.js";

function flags(options: Readonly<Record<string, boolean | undefined>>): string[] {
  return Object.keys(options)
    .filter((name) => options[name])
    .map((name) => `--${name}`);
}

/** One repository. Calls run in the order in which they were made, and each sees what other programs did before it. */
export class Repository implements AsyncDisposable {
  readonly #session: Session;

  /** @internal */
  constructor(session: Session) {
    this.#session = session;
  }

  #change<T>(
    words: readonly string[],
    monitor: Monitor | undefined,
    action: (repo: Engine, call: Invocation) => Promise<T>,
  ): Promise<T> {
    return this.#session.run(monitor, (repo) => action(repo, invocationOf(words, monitor)));
  }

  status(): Promise<Status> {
    return this.#session.run(undefined, async (repo) =>
      statusOf(await status(repo, { untracked: "all", renames: configuredRenames(repo, "status", "diff") })),
    );
  }

  /** The id of the object that a revision, such as `main~2`, names. */
  resolve(revision: string): Promise<string> {
    return this.#session.run(undefined, (repo) => resolveRevision(repo, bytesOf(revision)));
  }

  /** The files that differ between two revisions, with renames found. */
  diff(from: string, to: string, monitor: Monitor = {}): Promise<Change[]> {
    return this.#session.run(monitor, async (repo) => {
      const sides = { from: resolveTree(repo, bytesOf(from)), to: resolveTree(repo, bytesOf(to)) };
      return (await diff(repo, sides, { renames: { monitor } })).changes.map(changeOf);
    });
  }

  /** The commits of a revision or range, newest first. */
  log(revision = "HEAD", { limit }: { readonly limit?: number } = {}): Promise<Commit[]> {
    return this.#session.run(undefined, (repo) =>
      Array.from(log(repo, { revisions: [bytesOf(revision)], maxCount: limit }), ({ oid }) => commitOf(repo, oid)),
    );
  }

  /** A revision's files, for `compareTrees` and `syncTrees`. It can be read until `close`. */
  async tree(revision = "HEAD"): Promise<TreeSource<CommitNode>> {
    return commitTree(
      this.#session,
      await this.#session.run(undefined, (repo) => resolveTree(repo, bytesOf(revision))),
    );
  }

  /** Stages pathspecs. Returns those that were left out, since they are ignored or outside a sparse checkout. */
  add(paths: readonly string[], options: Monitor & { readonly force?: boolean } = {}): Promise<{ skipped: string[] }> {
    const { force } = options;
    return this.#change(["add", ...flags({ force }), ...paths], options, async (repo, call) => {
      if (paths.length === 0) return { skipped: [] };
      const { ignored, outside } = await add(repo, call, { paths: asBytes(paths), force });
      return { skipped: asText([...ignored, ...outside]) };
    });
  }

  /** Commits what is staged. Returns the new commit's id, or null if there was nothing to commit. */
  commit(
    message: string,
    { amend, allowEmpty }: { readonly amend?: boolean; readonly allowEmpty?: boolean } = {},
  ): Promise<string | null> {
    const words = ["commit", ...flags({ amend, "allow-empty": allowEmpty }), "-m", message];
    return this.#change(words, undefined, async (repo, call) => {
      const { oid } = await commit(repo, call, { message: bytesOf(`${message}\n`), amend, allowEmpty });
      return oid ?? null;
    });
  }

  createBranch(name: string, start = "HEAD"): Promise<void> {
    return this.#change(["branch", name, start], undefined, async (repo, call) => {
      await createBranch(repo, call, asBytes({ name, start }));
    });
  }

  /** Without `force`, a branch that is not merged is refused. */
  deleteBranch(name: string, { force = false } = {}): Promise<void> {
    return this.#change(["branch", force ? "-D" : "-d", name], undefined, async (repo, call) => {
      const [refusal] = (await deleteBranches(repo, call, [bytesOf(name)], { force })).refused;
      if (refusal) throw refusal;
    });
  }

  /** Switches to a branch, or with `detach` to any commit. */
  switch(
    target: string,
    options: Monitor & { readonly detach?: boolean; readonly force?: boolean } = {},
  ): Promise<void> {
    const { detach, force } = options;
    return this.#change(["switch", ...flags({ detach, force }), target], options, async (repo, call) => {
      await switchTo(repo, call, { target: bytesOf(target), detach, force, onlyWhenIdle: true });
    });
  }

  reset(revision: string, options: Monitor & { readonly mode?: "soft" | "mixed" | "hard" } = {}): Promise<void> {
    const { mode = "mixed" } = options;
    return this.#change(["reset", `--${mode}`, revision], options, async (repo, call) => {
      await reset(repo, call, { revision: bytesOf(revision), mode });
    });
  }

  merge(
    revision: string,
    options: Monitor & { readonly message?: string; readonly fastForward?: "allow" | "never" | "only" } = {},
  ): Promise<Outcome> {
    const { message, fastForward } = options;
    return this.#change(
      [
        "merge",
        ...flags({ "no-ff": fastForward === "never", "ff-only": fastForward === "only" }),
        ...(message ? ["-m", message] : []),
        revision,
      ],
      options,
      async (repo, call) => {
        const { kind } = await merge(repo, call, asBytes({ heads: [revision], message, fastForward, edit: false }));
        return outcomeOf(
          repo,
          kind === "conflicted" ? "conflict" : kind === "up-to-date" || kind === "stopped" ? kind : "done",
        );
      },
    );
  }

  /** Applies commits and ranges. */
  cherryPick(revisions: readonly string[], monitor: Monitor = {}): Promise<Outcome> {
    const options = { command: "pick", revisions: asBytes(revisions), strategyOptions: [], empty: "stop" } as const;
    return this.#change(["cherry-pick", ...revisions], monitor, async (repo, call) =>
      sequenceOutcomeOf(repo, await pickCommits(repo, call, options)),
    );
  }

  /** Rebases the current branch. */
  rebase(upstream: string, options: Monitor & { readonly onto?: string } = {}): Promise<Outcome> {
    const { onto } = options;
    return this.#change(["rebase", ...(onto ? ["--onto", onto] : []), upstream], options, async (repo, call) =>
      sequenceOutcomeOf(repo, await rebase(repo, call, asBytes({ upstream, onto }))),
    );
  }

  /** Goes on with, or gives up, the merge, cherry-pick or rebase that has stopped. */
  resume(action: "continue" | "skip" | "abort", monitor: Monitor = {}): Promise<Outcome> {
    return this.#session.run(monitor, (repo) => resume(repo, action, monitor));
  }

  fetch(remote = "origin", options: Monitor & { readonly prune?: boolean } = {}): Promise<RefUpdate[]> {
    const { prune } = options;
    return this.#change(["fetch", ...flags({ prune }), remote], options, (repo, call) =>
      fetchRefs(repo, call, { remote: bytesOf(remote), prune }),
    );
  }

  /** A ref that the remote refuses is a result, with a `refusal`. */
  push(remote: string, refspecs: readonly string[], monitor: Monitor = {}): Promise<RefUpdate[]> {
    return this.#change(["push", remote, ...refspecs], monitor, (repo, call) =>
      pushRefs(repo, call, asBytes({ remote, refspecs })),
    );
  }

  /** Goes back one operation, further each time. With `only`, reverses that operation or step and keeps later ones. */
  undo(options: Monitor & { readonly only?: number | string } = {}): Promise<Reversal> {
    const only = options.only?.toString();
    return this.#change(only === undefined ? ["undo"] : ["undo", only], options, async (repo, call) =>
      reversalOf(await (only === undefined ? undo(repo, call) : undoOne(repo, call, bytesOf(only)))),
    );
  }

  redo(monitor: Monitor = {}): Promise<Reversal> {
    return this.#change(["redo"], monitor, async (repo, call) => reversalOf(await redo(repo, call)));
  }

  /** Goes to the state just after an operation or step. */
  rewind(to: number | string, monitor: Monitor = {}): Promise<Reversal> {
    return this.#change(["rewind", `${to}`], monitor, async (repo, call) =>
      reversalOf(await rewind(repo, call, bytesOf(`${to}`))),
    );
  }

  /** Checks the whole chain and the objects it names, but not the signatures of seals. Damage is thrown. */
  replay(monitor: Monitor = {}): Promise<Verdict> {
    return this.#session.run(monitor, async (repo) => {
      const { operations, events, hash, unrecorded } = await replay(repo, monitor);
      return asText({ operations, events, hash, unrecorded });
    });
  }

  /** The log, oldest first, from the start or from after a cursor. */
  async *steps({
    after,
    signal,
  }: {
    readonly after?: string | undefined;
    readonly signal?: AbortSignal | undefined;
  } = {}): AsyncGenerator<Step, void> {
    for (let cursor = after, isFirst = true; ; isFirst = false) {
      const page = await this.#session.run({ signal }, (repo) => readPage(repo, cursor, isFirst));
      for (const step of page) {
        if (signal?.aborted) throw new ReelError("aborted", "stopped on request");
        yield step;
      }
      if (page.length < PAGE_SIZE) return;
      cursor = page.at(-1)?.cursor;
    }
  }

  /** Folds the events after `from.cursor` into `from.state`. */
  async project<State>(
    reduce: (state: State, event: Event, step: Step) => State,
    from: Projected<State>,
    { signal }: { readonly signal?: AbortSignal } = {},
  ): Promise<Projected<State>> {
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
