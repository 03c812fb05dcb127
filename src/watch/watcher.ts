// The one process that watches all of a user's repositories. It answers git's hook, and has the recorder look at a work
// tree before each git command that can change it, after that command, and whenever files or refs change.

import { posix } from "node:path";
import type { ByteString } from "../bytes.js";
import { hasCode, ReelError, unlessRefused } from "../errors.js";
import { pause } from "../git/locks.js";
import type { GitRepo } from "../git/repository.js";
import { EVERYTHING, type Request, watcherHome } from "../history/watched/channel.js";
import type { GitCommand } from "../history/watched/git-commands.js";
import { isRunning, type ProcessId } from "../history/watched/processes.js";
import { type DiskPath, exists, readFile, realPath } from "../system/disk.js";
import type { Environment } from "../system/environment.js";
import { callerOf } from "./caller.js";
import { answer, keepWaiting, listen, sweepCalls } from "./calls.js";
import { installedVersion, readAddresses, readCovered, watcherProgram, writeAddresses } from "./home.js";
import { watchForRepositories } from "./newcomers.js";
import { type Address, openAt, Place, QUIET_MS } from "./place.js";
import { type Outcome, Recorder, type Task } from "./recorder.js";
import type { TreeWatch } from "./tree-watch.js";

/** The longest that git is held up while its files are saved. */
const GUARD_LIMIT_MS = 30_000;
const UPKEEP_MS = 20_000;
const UNSURE = ["reel:unsure", EVERYTHING];

interface Watched {
  readonly place: Place;
  /** The git command whose end is awaited. */
  command?: GitCommand | undefined;
  /** The command that has had its one line of warning. */
  warned?: number;
  isQueued?: boolean;
  failure?: ByteString | undefined;
  poll?: NodeJS.Timeout;
}

export class Watcher {
  readonly #watched = new Map<DiskPath, Watched>();
  readonly #covered = new Map<DiskPath, TreeWatch>();
  readonly #recorder = new Recorder(watcherProgram());
  readonly #version = installedVersion();
  readonly #waiting = new Set<string>();
  #upkeep: NodeJS.Timeout | undefined;

  /** `end` is called when nothing is left to watch, or with true when a newer reel should take over. */
  constructor(
    private readonly home: DiskPath,
    private readonly environment: Environment,
    private readonly end: (isOutdated: boolean) => void,
  ) {
    listen(home, environment, (request) => void this.#serve(request));
    for (const address of readAddresses(home)) this.#look(address);
    this.#cover();
    this.#keepUp(UPKEEP_MS);
  }

  /** Follows the list of directories below which every repository is watched. */
  #cover(): void {
    const wanted = readCovered(this.home);
    for (const [directory, tree] of this.#covered) {
      if (wanted.includes(directory)) continue;
      tree.close();
      this.#covered.delete(directory);
    }
    const onFound = (root: DiskPath): void =>
      this.#look(this.#watched.get(root)?.place.address ?? { root, gitDir: "", globalConfig: "" });
    for (const directory of wanted)
      if (!this.#covered.has(directory)) this.#covered.set(directory, watchForRepositories(directory, onFound));
  }

  async #serve(request: Request): Promise<void> {
    this.#waiting.add(request.call);
    const heartbeat = setInterval(() => keepWaiting(this.home, request), 1000);
    const address = { ...request, root: realPath(request.root) ?? request.root };
    let reply: { fields: ByteString[]; warning?: ByteString | undefined } = { fields: UNSURE };
    let repo: GitRepo | undefined;
    try {
      if (request.kind === "check") this.#cover();
      repo = openAt(
        { ...address, gitDir: request.gitDir && posix.resolve(address.root, request.gitDir) },
        this.environment,
      );
      reply = await (request.kind === "check" ? this.#check(repo) : this.#changes(repo, request));
    } catch (error) {
      if (!(error instanceof ReelError)) throw error;
      // Of a repository that reel cannot open at all, git's user need not hear at every command.
      if (request.kind === "check") reply = { fields: ["", "", error.rawMessage] };
    } finally {
      repo?.close();
      clearInterval(heartbeat);
      this.#waiting.delete(request.call);
    }
    answer(this.home, request, reply.fields, reply.warning);
    if (request.kind === "check" || this.#isOutdated) this.#keepUp(0);
  }

  /** Answers with the number of watched directories, the doubt about them, and the last failure. */
  async #check(repo: GitRepo): Promise<{ fields: ByteString[] }> {
    const watched = this.#adopt(repo);
    await watched?.place.files.settled();
    if (watched) await this.#record(watched, {}, true);
    return {
      fields: [String(watched?.place.files.size ?? ""), watched?.place.files.doubt ?? "", watched?.failure ?? ""],
    };
  }

  async #changes(repo: GitRepo, request: Request): Promise<{ fields: ByteString[]; warning?: ByteString | undefined }> {
    const { command, maker, listsUntracked } = request.kind === "git" ? await callerOf(repo, Number(request.pid)) : {};
    if (maker && !this.#watched.has(repo.workTree ?? "")) {
      const address = { ...request, root: repo.requireWorkTree(), gitDir: repo.gitDir };
      void ended(maker).then(() => this.#look(address));
      return { fields: UNSURE };
    }
    const watched = this.#adopt(repo);
    if (!watched) return { fields: UNSURE };
    if (request.kind === "git") watched.place.activeAt = Date.now();
    const warning = command && (await this.#guard(watched, command));
    const { token, paths } = await watched.place.changes(repo, request.token);
    if (paths) return { fields: [token, ...paths], warning };
    // Git heeds "everything" in its cache of untracked files only if this very command uses that cache. So until one
    // has, the token that it keeps must lead to the same answer.
    const { config } = repo;
    const cache = config.get("core.untrackedCache") ?? config.get("feature.manyFiles") ?? "false";
    const isChecked = listsUntracked && config.get("status.showUntrackedFiles") === undefined;
    // `git update-index --untracked-cache` adds one without a setting. A false match only costs time.
    const hasCache = (): boolean => cache !== "false" || readFile(repo.indexPath)?.includes("UNTR") === true;
    const mayBeStale = request.kind === "git" && !isChecked && hasCache();
    return { fields: mayBeStale ? UNSURE : [token, EVERYTHING], warning };
  }

  /** Saves what `announced` may destroy. Returns what its user must be told. */
  async #guard(watched: Watched, announced: GitCommand): Promise<ByteString | undefined> {
    // What git has just done in another worktree is that one's work, though the refs are shared.
    for (const other of this.#siblingsOf(watched))
      if (other.command && !isRunning(other.command)) void this.#record(other, {}, true);
    let timer: NodeJS.Timeout | undefined;
    const outcome = await Promise.race([
      this.#record(watched, { announced }, true),
      new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), GUARD_LIMIT_MS))),
    ]);
    clearTimeout(timer);
    const problem = outcome ? outcome.failure?.message : "saving the files took too long";
    const warning = problem ? `this command may not be undoable: ${problem}` : outcome?.warnings.at(-1);
    if (!warning || watched.warned === announced.pid) return undefined;
    watched.warned = announced.pid;
    return warning;
  }

  async #record(watched: Watched, details: Omit<Task, "address">, isUrgent: boolean): Promise<Outcome> {
    const { place } = watched;
    const start = Date.now();
    const isShared = this.#siblingsOf(watched).some(
      ({ command }) => command && (!watched.command || isRunning(command)),
    );
    const outcome = await this.#recorder.run({ address: place.address, isShared, ...details }, isUrgent);
    if (this.#watched.get(place.address.root) !== watched) return outcome;
    const { failure, command } = outcome;
    watched.failure = failure?.message;
    if (failure?.code === "busy" || failure?.code === "locked") place.schedule(1000);
    else if (failure) this.#look(place.address);
    if (command && command.pid !== watched.command?.pid) void ended(command).then(() => place.schedule(QUIET_MS.refs));
    if (watched.command && !command) this.#afterCommand(watched);
    watched.command = command;
    clearTimeout(watched.poll);
    // Without notices, looking is all that is left. It gets a twentieth of the time at most.
    if (place.files.doubt && process.platform === "linux")
      watched.poll = setTimeout(() => place.schedule(0), Math.max(1500, 20 * (Date.now() - start)));
    return outcome;
  }

  #afterCommand(watched: Watched): void {
    watched.place.reconsider();
    for (const other of this.#siblingsOf(watched)) other.place.schedule(0);
  }

  #siblingsOf(watched: Watched): Watched[] {
    return [...this.#watched.values()].filter(
      (other) => other !== watched && other.place.commonDir === watched.place.commonDir,
    );
  }

  /** Starts or stops watching a work tree, as its settings say. */
  #adopt(repo: GitRepo): Watched | undefined {
    const root = repo.requireWorkTree();
    const isWanted = watcherHome(repo.config) === this.home;
    const known = this.#watched.get(root);
    if (known && isWanted && known.place.isFor(repo)) return known;
    this.#drop(root);
    if (!isWanted) return undefined;
    const place = new Place(repo, {
      onDue: (isBusy) => {
        if (watched.isQueued) return place.schedule(100);
        watched.isQueued = true;
        void this.#record(watched, { isBusy }, false).then(() => (watched.isQueued = false));
      },
      speaksForShared: () => this.#siblingsOf(watched).every((other) => other.place.activeAt <= place.activeAt),
    });
    const watched: Watched = { place };
    this.#watched.set(root, watched);
    this.#saveAddresses([place.address]);
    return watched;
  }

  /** Like `#adopt`, for a work tree that may have been moved or deleted. */
  #look(address: Address): void {
    try {
      const repo = openAt(address, this.environment);
      if (!this.#adopt(repo)) this.#saveAddresses([], address.root);
      repo.close();
    } catch (error) {
      if (!(error instanceof ReelError)) throw error;
      if (!hasCode(error, "not-a-repository", "no-work-tree")) return;
      this.#drop(address.root);
      this.#saveAddresses([], address.root);
    }
  }

  #drop(root: DiskPath): void {
    const watched = this.#watched.get(root);
    if (!watched) return;
    clearTimeout(watched.poll);
    watched.place.close();
    this.#watched.delete(root);
    this.#saveAddresses([], root);
  }

  /** The list only lets a restart begin at once, so a failure to write it stops nothing. */
  #saveAddresses(added: readonly Address[], removed = added[0]?.root): void {
    unlessRefused(() =>
      writeAddresses(this.home, [...readAddresses(this.home).filter(({ root }) => root !== removed), ...added]),
    );
  }

  get #isOutdated(): boolean {
    return installedVersion() !== this.#version;
  }

  /** Clears up, and ends the process once it has no more to do or reel has been replaced. */
  #keepUp(delayMs: number): void {
    clearTimeout(this.#upkeep);
    this.#upkeep = setTimeout(() => {
      const isBusy = this.#waiting.size > 0 || !this.#recorder.isIdle;
      for (const { place } of this.#watched.values()) if (!exists(place.address.gitDir)) this.#look(place.address);
      const isOver =
        this.#watched.size + this.#covered.size === 0 || this.#isOutdated || !exists(`${this.home}/requests`);
      if (isOver && !isBusy) return this.end(this.#watched.size > 0 && this.#isOutdated);
      sweepCalls(this.home, this.#waiting);
      this.#keepUp(isOver ? 200 : UPKEEP_MS);
    }, delayMs);
  }
}

async function ended(process: ProcessId): Promise<void> {
  for (let wait = 5; isRunning(process); wait = Math.min(wait * 1.2, 250)) await pause(wait);
}
