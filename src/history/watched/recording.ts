// Records what has happened in a watched work tree since the last look. Whoever holds reel's lock does this: the
// watcher, or any reel command that gets there first.
//
//   hook: look, note the command       git works        look again
//   ------------|------------------------------------------|-------->
//             base                                        now
//
// What changed in between is the command's work, or a loss (a deleted file), or an ordinary save. The first two become
// operations. Every new content, whichever it is, becomes a version.
import { ReelError, unlessFailing } from "../../errors.js";
import type { RepoPath } from "../../git/paths.js";
import { quotePath } from "../../git/text/quote.js";
import { WorkTree } from "../../worktree/work-tree.js";
import type { History } from "../locked-history.js";
import { comparePositions, type NewOperation } from "../log/records.js";
import type { DiskState } from "../observe/disk-state.js";
import type { ObservedOperation } from "../observe/grouping.js";
import { indexEditsBetween, indexStateOf } from "../state/index-state.js";
import { MAIN_WORKTREE } from "../state/worktree-states.js";
import { Versions } from "../versions/versions.js";
import { changesBetweenLooks, type FileChange } from "./attribution.js";
import { type GitCommand, Reach, reachOfCommand } from "./git-commands.js";
import { lookAt, versionsBetween } from "./look.js";
import { operationsFor } from "./operations.js";
import { isRunning } from "./processes.js";
import { type Base, type Look, readSeen, type Seen, writeSeen } from "./seen.js";

export interface Watching {
  /** A command that waits in the hook. */
  readonly announced?: GitCommand | undefined;
  /** Set while git is at work in another worktree, whose changes to refs must not be taken for this one's. */
  readonly isShared?: boolean | undefined;
  /** Set if files are still changing, so that a deletion may go on. */
  readonly isBusy?: boolean | undefined;
  /** A look that was taken before the lock, and the store that holds its files. */
  readonly prepared?: { readonly look: Look; readonly versions: Versions } | undefined;
}

interface Plan {
  readonly operations: NewOperation[];
  /** Call once they are in the log. */
  finish(): void;
}

function isSame(a: GitCommand | undefined, b: GitCommand | undefined): boolean {
  return a !== undefined && a.pid === b?.pid && a.start === b.start;
}

/** The command to note once `announced` has called the hook. One that writes no file does not displace one that does. */
export function commandAfter(
  running: GitCommand | undefined,
  announced: GitCommand | undefined,
): GitCommand | undefined {
  if (!running || !announced) return announced ?? running;
  if (!isSame(running, announced))
    return reachOfCommand(announced) <= Reach.noFiles && reachOfCommand(running) > Reach.noFiles ? running : announced;
  const calls = new Map([...running.calls, ...announced.calls].map((words) => [words.join("\0"), words]));
  return { ...running, calls: [...calls.values()] };
}

export class Recording {
  readonly #seen: Seen | undefined;
  /** The git command noted at the last look, if it was still running when this recording began. */
  readonly #running: GitCommand | undefined;
  readonly #next: GitCommand | undefined;

  constructor(
    private readonly history: History,
    private readonly watching?: Watching,
  ) {
    const seen = readSeen(history.repo);
    // A repair can cut the log back.
    this.#seen = seen && comparePositions(seen.latest.position, history.tip) <= 0 ? seen : undefined;
    const command = this.#seen?.command;
    this.#running = command && isRunning(command) ? command : undefined;
    this.#next = commandAfter(this.#running, watching?.announced);
  }

  /** While git is writing, refs, index and files disagree. This then saves versions, records nothing, and returns true. */
  async keepsOnlyVersions(): Promise<boolean> {
    const [seen, running, { repo, tip }] = [this.#seen, this.#running, this.history];
    if (!seen || !this.watching) return false;
    const isWriting = running && isSame(running, this.#next) && reachOfCommand(running) > Reach.noFiles;
    if (!isWriting && !(this.watching.isShared && !this.watching.announced)) return false;
    const index = repo.readIndex();
    const now = await this.#withVersions((versions) =>
      this.#look(new WorkTree(repo, index), indexStateOf(repo.objects, index).tree, versions),
    );
    await repo.objects.flush();
    // A child of the running git may destroy ignored files that were saved only now. Count them as there from the start.
    const base = seen.held ?? seen.latest;
    const files = new Map(base.files);
    const ignored = new WorkTree(repo, index).ignore;
    for (const [path, file] of this.watching.announced ? now.files : [])
      if (!files.has(path) && index.find(path) < 0 && ignored.isIgnored(path, false)) files.set(path, file);
    const position = { operation: tip.operation, step: tip.step };
    writeSeen(repo, {
      ...seen,
      command: this.#next ?? seen.command,
      held: { ...base, files },
      latest: { ...now, position },
    });
    return true;
  }

  /** Undefined if the files cannot be looked at; a reel command then goes on as if nothing were watched. */
  async plan(observed: readonly ObservedOperation[], disk: DiskState, isResumed: boolean): Promise<Plan | undefined> {
    try {
      return await this.#withVersions((versions) => this.#plan(observed, disk, isResumed, versions));
    } catch (error) {
      if (this.watching || !(error instanceof ReelError)) throw error;
      this.history.repo.environment.warn(`changes to files could not be recorded: ${error.rawMessage}`);
      return undefined;
    }
  }

  async #plan(
    observed: readonly ObservedOperation[],
    disk: DiskState,
    isResumed: boolean,
    versions: Versions,
  ): Promise<Plan> {
    const { history } = this;
    const { repo } = history;
    const seen = this.#seen;
    const workTree = new WorkTree(repo, disk.index);
    const now = await this.#look(workTree, disk.state.index.tree, versions);
    const changes = seen ? await this.#changes(workTree, seen.held ?? seen.latest, now) : [];
    let bytes = 0;
    const { operations, commandAt, lossAt } = operationsFor(history, workTree, {
      observed,
      changes,
      command: seen?.command,
      staged: changes.length > 0 ? this.#staged(disk) : new Set(),
      continues: isResumed || seen?.unfinished === history.tip.operation,
      keep: (oid) => {
        bytes += versions.copyToRepository(oid);
      },
    });
    const finish = (): void => {
      const { operation, step } = history.tip;
      if (bytes > 0) versions.noteDestroyed({ time: Date.now(), operation, bytes });
      const last = operations.length - 1;
      const goesOn = this.#next ? isSame(this.#running, this.#next) : this.watching?.isBusy && !seen?.command;
      const isLast = last < 0 ? seen?.unfinished === operation : last === (this.#next ? commandAt : lossAt);
      const latest = { ...now, position: { operation, step } };
      writeSeen(repo, { latest, command: this.#next, unfinished: goesOn && isLast ? operation : undefined });
    };
    return { operations, finish };
  }

  #staged({ state }: DiskState): Set<RepoPath> {
    return new Set(indexEditsBetween(this.history.repo.objects, this.history.state.index, state.index).keys());
  }

  async #changes(workTree: WorkTree, base: Base, now: Look): Promise<FileChange[]> {
    const { repo, log, tip } = this.history;
    const steps = comparePositions(base.position, tip) < 0 ? await log.steps(base.position) : [];
    const own = steps.filter(({ worktree = MAIN_WORKTREE }) => worktree === repo.worktreeName);
    // After a purge, the files can only be taken as they are.
    return (
      unlessFailing(["missing-object", "limit-exceeded"], () => changesBetweenLooks(workTree, base, now, own)) ?? []
    );
  }

  async #look(workTree: WorkTree, tree: string, versions: Versions): Promise<Look> {
    const { repo } = this.history;
    const latest = this.#seen?.latest;
    const now = lookAt(workTree, tree, versions, {
      earlier: this.watching?.prepared?.look ?? latest,
      calls: this.#next?.calls,
      awaited: latest?.expected,
    });
    await versions.add(versionsBetween(repo.worktreeName, latest, now));
    const announced = this.watching?.announced;
    const [first, ...others] =
      announced && reachOfCommand(announced) > Reach.noFiles ? [...now.leftOut].filter(([, why]) => why) : [];
    if (first) {
      const more = others.length > 0 ? ` and ${others.length} more, which 'reel watch status' lists` : "";
      repo.environment.warn(`not saved for undo: ${quotePath(first[0])} (${first[1]})${more}`);
    }
    return now;
  }

  async #withVersions<T>(action: (versions: Versions) => Promise<T>): Promise<T> {
    const prepared = this.watching?.prepared?.versions;
    const versions = prepared ?? new Versions(this.history.repo);
    try {
      if (!this.#seen) versions.create();
      return await action(versions);
    } finally {
      if (!prepared) versions.close();
    }
  }
}
