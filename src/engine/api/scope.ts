// What stands between `GitRepo` and the engine. Programs and the command line each have a session of their own kind.

import type { ByteString } from "../../bytes.js";
import type { GitRepo } from "../../git/repository.js";
import type { Invocation } from "../../history/transact.js";
import type { CallName } from "../../library/signatures.js";
import type { Monitor } from "../../progress.js";
import type { CommitOptions, Preview } from "../commit/commit.js";

/** What one call works with. Inside a call, strings are bytes, as in the engine. */
export interface Scope {
  readonly repo: GitRepo;
  /** Set where the bytes are a program's strings in UTF-8, and not what a user typed in an encoding of their own. */
  readonly isUnicode?: true;
  /** What the log records. `words` are the command line that would do the same. */
  invocation(words: readonly ByteString[], options: Monitor & { readonly dryRun?: boolean }): Invocation;
}

export interface Call<Action> {
  readonly name: CallName;
  /** Its code is loaded only when it is first made. */
  load(): Promise<Action>;
}

export type Action<Args extends unknown[], Result> = (scope: Scope, ...args: Args) => Result | Promise<Result>;

export interface Session {
  run<Args extends unknown[], Result>(call: Call<Action<Args, Result>>, ...args: NoInfer<Args>): Promise<Result>;
  /** Reads objects at once. */
  read<T>(action: (repo: GitRepo) => T): T;
  close(): Promise<void>;
}

/** What only the command line passes, as it has a terminal, and a user who can work an editor. */
export interface AtTerminal extends Pick<CommitOptions, "describe" | "showPatch"> {
  /** Whether to open the editor on a message. Undefined leaves it to the operation. */
  readonly edit?: boolean | undefined;
  /** Open the editor on a rebase's list. */
  readonly editsTodo?: boolean | undefined;
  /** A rebase remembers this, for the git that may continue it. */
  readonly isQuiet?: boolean | undefined;
  readonly onNothingToCommit?: (preview: Preview) => Promise<void>;
  readonly onRemoteText?: (text: ByteString) => void;
}
