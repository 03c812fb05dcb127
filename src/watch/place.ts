// One watched work tree: follows its files and its Git directory, and decides when to record.

import { baseName, parentOf, type RepoPath } from "../git/paths.js";
import { type GitRepo, openGitRepo } from "../git/repository.js";
import { rulesStamp } from "../history/watched/suspects.js";
import { type DiskPath, exists, lstat } from "../system/disk.js";
import type { Environment } from "../system/environment.js";
import { WorkTree } from "../worktree/work-tree.js";
import { noticesTaken, TreeWatch } from "./tree-watch.js";

/** All that it takes to open a work tree's repository as its user does. */
export interface Address {
  readonly root: DiskPath;
  readonly gitDir: DiskPath;
  readonly globalConfig: DiskPath;
}

export function openAt({ root, gitDir, globalConfig }: Address, base: Environment): GitRepo {
  const variables = {
    ...base.variables,
    ...(gitDir && { GIT_DIR: gitDir, GIT_WORK_TREE: root }),
    ...(globalConfig && { GIT_CONFIG_GLOBAL: globalConfig }),
  };
  return openGitRepo({ ...base, cwd: root, variables });
}

/** A save or a command is taken to be over after this long without a change. */
export const QUIET_MS = { files: 150, refs: 25 };
/** Changes that never pause are recorded this often. */
const LONGEST_WAIT_MS = 1000;
/** How long an answer waits for new directories to be watched, before it says "everything". */
const SETTLING_MS = 50;

/** In a Git directory, what the log holds nothing of. */
const UNRECORDED = /^(?:reel|objects$|FETCH_HEAD$|COMMIT_EDITMSG$|gc\.|logs\/(?!refs\/stash$))|\.lock$/;

export interface PlaceEvents {
  /** `isBusy` means that changes were still coming. */
  onDue(isBusy: boolean): void;
  /** Whether this place is the one to credit with a change to the refs that its repository's worktrees share. */
  speaksForShared(): boolean;
}

export class Place {
  readonly address: Address;
  readonly commonDir: DiskPath;
  readonly files: TreeWatch;
  /** When the user last did anything here. */
  activeAt = 0;
  readonly #gitDirectories: TreeWatch[];
  readonly #identity: string;
  /** The directories that are skipped only because they hold a repository. */
  readonly #repositories = new Set<RepoPath>();
  #rules: string;
  #repo: GitRepo;
  #workTree: WorkTree | undefined;
  #timer: NodeJS.Timeout | undefined;
  #firstChangeAt = 0;
  #dueAt = 0;
  #isClosed = false;

  constructor(
    repo: GitRepo,
    private readonly events: PlaceEvents,
  ) {
    const root = repo.requireWorkTree();
    this.address = { root, gitDir: repo.gitDir, globalConfig: repo.environment.variables.GIT_CONFIG_GLOBAL ?? "" };
    this.commonDir = repo.commonDir;
    this.#identity = identityOf(repo);
    this.#repo = repo;
    this.#rules = rulesStamp(repo);
    this.files = new TreeWatch(root, { skips: (path) => this.#skips(path), onChange: (path) => this.#onFile(path) });
    this.#gitDirectories = [...new Set([repo.gitDir, repo.commonDir])].map(
      (directory) =>
        new TreeWatch(directory, {
          skips: (path) => !/^(?:refs(?:\/|$)|logs$|logs\/refs$)/.test(path),
          onChange: (path) => {
            const isPrivate = path === "" || (directory === repo.gitDir && /^(?:index|[A-Z_]*HEAD)$/.test(path));
            if (!UNRECORDED.test(path) && (isPrivate || events.speaksForShared())) this.schedule(QUIET_MS.refs);
          },
        }),
    );
  }

  /** Whether `repo` is still the one that is watched, rather than another that was moved or made here. */
  isFor(repo: GitRepo): boolean {
    return identityOf(repo) === this.#identity;
  }

  /** What has changed since `token`, by the settings of the freshly opened `repo`. */
  async changes(repo: GitRepo, token: string): Promise<ReturnType<TreeWatch["since"]>> {
    const rules = rulesStamp(repo);
    [this.#repo, this.#workTree] = [repo, undefined];
    if (rules !== this.#rules) this.reconsider(true);
    this.#rules = rules;
    for (const path of this.#repositories) if (!this.#holdsRepository(path)) this.files.examine(path);
    await noticesTaken();
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([this.files.settled(), new Promise((resolve) => (timer = setTimeout(resolve, SETTLING_MS)))]);
    clearTimeout(timer);
    const answer = this.files.since(token);
    // Where names fold, a notice may spell a path otherwise than the index does.
    if (repo.config.getBoolean("core.ignoreCase")) return { ...answer, paths: undefined };
    return { ...answer, paths: answer.paths?.filter((path) => !/(?:^|\/)\.git(?:\/|$)/.test(path)) };
  }

  /** Watches those skipped directories that are no longer ignored, or have gained tracked files. */
  reconsider(rulesChanged = false): void {
    this.#workTree = undefined;
    if (rulesChanged) this.files.forget();
    for (const path of this.files.unwatched) if (baseName(path) !== ".git") this.files.examine(path);
  }

  schedule(quietMs: number): void {
    const now = Date.now();
    if (this.#isClosed) return;
    this.#dueAt = Math.max(this.#dueAt, now + quietMs);
    if (this.#timer) return;
    this.#firstChangeAt = now;
    this.#timer = setTimeout(() => this.#wake(), quietMs);
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    for (const tree of [this.files, ...this.#gitDirectories]) tree.close();
    this.#repo.close();
  }

  #wake(): void {
    const wait = Math.min(this.#dueAt, this.#firstChangeAt + LONGEST_WAIT_MS) - Date.now();
    this.#timer = wait > 0 ? setTimeout(() => this.#wake(), wait) : undefined;
    if (wait > 0) return;
    const isBusy = this.#dueAt > Date.now();
    // The index of a large repository is not worth holding on to.
    this.#workTree = undefined;
    this.#repo.close();
    this.events.onDue(isBusy);
    if (isBusy) this.schedule(QUIET_MS.files);
  }

  #onFile(path: RepoPath): void {
    if (path === ".git") return;
    if (path !== "") this.activeAt = Date.now();
    if ([".gitignore", ".gitattributes"].includes(baseName(path))) this.reconsider(true);
    if (baseName(path) === ".git") this.files.examine(parentOf(path));
    this.schedule(QUIET_MS.files);
  }

  /** Ignored directories would use up the watches that editors need too. A repository inside has its own affairs. */
  #skips(path: RepoPath): boolean {
    const { root, gitDir } = this.address;
    if (baseName(path) === ".git" || `${root}/${path}` === gitDir) return true;
    this.#workTree ??= new WorkTree(this.#repo, this.#repo.readIndex());
    if (this.#workTree.tracksInside(path)) return false;
    return this.#workTree.ignore.isIgnored(path, true) || this.#holdsRepository(path);
  }

  #holdsRepository(path: RepoPath): boolean {
    const git = `${this.address.root}/${path}/.git`;
    const holds = lstat(git)?.isFile() || exists(`${git}/HEAD`);
    if (holds) this.#repositories.add(path);
    else this.#repositories.delete(path);
    return holds;
  }
}

function identityOf({ workTree = "", gitDir }: GitRepo): string {
  return [workTree, gitDir].map((path) => `${lstat(path)?.ino} ${lstat(path)?.birthtimeMs}`).join();
}
