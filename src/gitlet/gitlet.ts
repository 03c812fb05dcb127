import { posix } from "node:path";
import type { Surroundings } from "../cli/main.js";
import { type GitRepo, openGitRepo } from "../git/repository.js";
import { finishInterruptedStep } from "../history/settle.js";
import type { Invocation } from "../history/transact.js";
import type { Transaction } from "../history/transaction.js";
import { type DiskPath, isDirectory } from "../system/disk.js";
import type { Environment } from "../system/environment.js";
import type { Ui } from "../terminal/ui.js";
import { Failure } from "./failure.js";

export const GITLET_DIRECTORY = ".gitlet";

/** One command's repository and output. */
export class Gitlet {
  #repo: GitRepo | undefined;

  constructor(
    readonly surroundings: Surroundings,
    readonly ui: Ui,
    readonly invocation: Invocation,
  ) {}

  get gitDir(): DiskPath {
    return posix.join(this.surroundings.cwd, GITLET_DIRECTORY);
  }

  get repo(): GitRepo {
    this.#repo ??= openGitRepo(this.environmentIn(this.surroundings.cwd));
    return this.#repo;
  }

  /** Of the user's surroundings only the time zone gets through: no Git settings, variables or hooks. */
  environmentIn(directory: DiskPath): Environment {
    return {
      cwd: directory,
      variables: {
        TZ: this.surroundings.variables.TZ,
        GIT_DIR: GITLET_DIRECTORY,
        GIT_WORK_TREE: directory,
        GIT_CONFIG_NOSYSTEM: "1",
        GIT_ATTR_NOSYSTEM: "1",
      },
      settings: ["core.hooksPath=/dev/null", "core.autocrlf=false", "core.sparseCheckout=false"],
      warn: () => {},
    };
  }

  async open(): Promise<void> {
    if (!isDirectory(this.gitDir)) throw new Failure("notInitialized");
    await finishInterruptedStep(this.repo);
  }

  /** Carries out `plan` as one operation in the log of `repo`. */
  async change<T>(plan: (tx: Transaction) => T | Promise<T>, repo = this.repo): Promise<T> {
    const { transact } = await import("../history/transact.js");
    return transact(repo, this.invocation, plan);
  }

  close(): void {
    this.#repo?.close();
  }
}
