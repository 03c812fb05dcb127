import { posix } from "node:path";
import { type ByteString, splitLines } from "../bytes.js";
import { ReelError } from "../errors.js";
import { type DiskPath, exists, readBytes, realPath } from "../system/disk.js";
import type { Environment } from "../system/environment.js";
import type { Config } from "./config/config.js";
import { loadConfig } from "./config/load.js";
import { discover, type Location } from "./discover.js";
import type { Index } from "./index/index.js";
import { readIndexFile } from "./index/read.js";
import type { Oid } from "./objects/object.js";
import { ObjectStore } from "./objects/store.js";
import type { RepoPath } from "./paths.js";
import { RefStore } from "./refs/store.js";
import { requireKnownFormat, requireTrustedOwner } from "./support.js";

/** The parts of one repository on disk. Reading goes through here; writing goes through a transaction. */
export class GitRepo {
  readonly gitDir: DiskPath;
  readonly commonDir: DiskPath;
  readonly workTree: DiskPath | undefined;
  /** The current directory, inside the work tree. */
  readonly prefix: RepoPath;
  readonly indexPath: DiskPath;
  readonly objects: ObjectStore;
  readonly refs: RefStore;
  /** Long-running filters by their command. They end when the repository closes. */
  readonly children = new Map<ByteString, { close(): void }>();
  #config: Config;
  #shallow: ReadonlySet<Oid> | undefined;

  constructor(
    readonly environment: Environment,
    location: Location,
  ) {
    const { cwd, variables } = environment;
    this.gitDir = location.gitDir;
    this.commonDir = location.commonDir;
    requireTrustedOwner(environment, location);
    const config = loadConfig(environment, location);
    this.#config = config;
    requireKnownFormat(config);

    this.workTree = findWorkTree(environment, location, config);
    const relative = this.workTree === undefined ? "" : posix.relative(this.workTree, cwd);
    this.prefix = relative === ".." || relative.startsWith("../") ? "" : relative;
    this.indexPath = posix.resolve(this.workTree ?? cwd, variables.GIT_INDEX_FILE || `${this.gitDir}/index`);
    this.refs = new RefStore(this.gitDir, this.commonDir);
    this.objects = new ObjectStore(posix.resolve(cwd, variables.GIT_OBJECT_DIRECTORY || `${this.commonDir}/objects`), {
      extraAlternates: variables.GIT_ALTERNATE_OBJECT_DIRECTORIES?.split(":").map((path) => posix.resolve(cwd, path)),
      isPartialClone:
        config.get("extensions.partialClone") !== undefined ||
        config.subsections("remote").some((remote) => config.getBoolean(`remote.${remote}.promisor`)),
      compression: config.getInteger("core.looseCompression") ?? config.getInteger("core.compression"),
    });
  }

  /** Empty for the main worktree. */
  get worktreeName(): ByteString {
    return this.gitDir === this.commonDir ? "" : posix.basename(this.gitDir);
  }

  get config(): Config {
    return this.#config;
  }

  /** Settings can depend on the current branch, and a step can change them. */
  reloadConfig(): void {
    this.#config = loadConfig(this.environment, this);
  }

  /** The commits at which a shallow clone's history ends. */
  get shallow(): ReadonlySet<Oid> {
    this.#shallow ??= new Set(splitLines(readBytes(`${this.commonDir}/shallow`) ?? ""));
    return this.#shallow;
  }

  reloadShallow(): void {
    this.#shallow = undefined;
  }

  readIndex(): Index {
    return readIndexFile(this.indexPath, this);
  }

  /** Whether git would still recognise this repository. */
  get isWhole(): boolean {
    return exists(`${this.gitDir}/HEAD`) && exists(`${this.commonDir}/refs`);
  }

  requireWorkTree(): DiskPath {
    if (this.workTree === undefined) throw new ReelError("no-work-tree", "this operation must be run in a work tree");
    return this.workTree;
  }

  close(): void {
    for (const child of this.children.values()) child.close();
    this.objects.close();
  }
}

function findWorkTree({ cwd, variables }: Environment, location: Location, config: Config): DiskPath | undefined {
  if (variables.GIT_WORK_TREE) return realPath(posix.resolve(cwd, variables.GIT_WORK_TREE));
  if (location.gitDir !== location.commonDir) return location.impliedWorkTree;
  if (config.getBoolean("core.bare")) return undefined;
  const configured = config.get("core.worktree");
  return configured ? realPath(posix.resolve(location.gitDir, configured)) : location.impliedWorkTree;
}

export function openGitRepo(environment: Environment, { evenIfBroken = false } = {}): GitRepo {
  const repo = new GitRepo(environment, discover(environment));
  if (!evenIfBroken && !repo.isWhole) {
    throw new ReelError("not-a-repository", `'${repo.gitDir}' has lost its HEAD or its refs`, {
      hint: "Run 'reel rebuild' to restore them from the log.",
    });
  }
  return repo;
}
