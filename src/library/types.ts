// The data that the library takes and returns.
import type { TreeNode } from "../git/trees/compare.js";
import type { Event } from "../history/events.js";

export interface OpenOptions {
  /** Variables such as `GIT_AUTHOR_NAME`. Those of this process, unless given. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Settings that override the configuration files, as `-c` does. */
  readonly config?: Readonly<Record<string, string>>;
  /** Hears warnings, and what hooks and servers print. */
  readonly onMessage?: (text: string) => void;
}

export interface Change {
  readonly kind: "added" | "deleted" | "modified" | "renamed" | "copied";
  readonly path: string;
  /** Where a renamed or copied file came from. */
  readonly from?: string;
  /** For a renamed or copied file, in percent. */
  readonly similarity?: number;
}

export interface Status {
  /** Null when HEAD is detached. */
  readonly branch: string | null;
  /** Null before the first commit. */
  readonly head: string | null;
  readonly staged: readonly Change[];
  readonly unstaged: readonly Change[];
  readonly conflicts: readonly string[];
  readonly untracked: readonly string[];
}

export interface Person {
  readonly name: string;
  readonly email: string;
}

export interface Commit {
  readonly id: string;
  readonly parents: readonly string[];
  readonly message: string;
  readonly author: Person & { readonly time: Date };
  readonly committer: Person & { readonly time: Date };
}

/** How a merge, cherry-pick or rebase ended. After "conflict" and "stopped" it waits for `resume`. */
export interface Outcome {
  readonly status: "done" | "up-to-date" | "conflict" | "stopped";
  readonly head: string | null;
  readonly conflicts: readonly string[];
}

/** A ref that a fetch or push considered. */
export interface RefUpdate {
  readonly ref: string;
  readonly from: string | null;
  readonly to: string | null;
  /** Why it was not updated, if it was refused. */
  readonly refusal: string | null;
}

/** What an undo, redo or rewind put back. */
export interface Reversal {
  /** The operation that was reversed, or rewound to. */
  readonly operation: number;
  readonly refs: readonly string[];
  readonly indexPaths: readonly string[];
  readonly files: readonly string[];
}

export interface Verdict {
  readonly operations: number;
  readonly events: number;
  /** The newest record's hash, which vouches for all before it. */
  readonly hash: string;
  /** Changes to the repository that the log has not yet seen. */
  readonly unrecorded: readonly Event[];
}

/** One record of the log: the events between two consistent states. */
export interface Step {
  /** Such as "12.3". Reading resumes after it; `undo` and `rewind` accept it. */
  readonly cursor: string;
  readonly operation: number;
  readonly label: string;
  /** "observed" is another program's work; "baseline" is the state that the log starts from. */
  readonly origin: "reel" | "observed" | "baseline";
  readonly command: string;
  readonly args: readonly string[];
  readonly actor: Person;
  readonly time: Date;
  /** The linked worktree in which it was made, or null for the main one. */
  readonly worktree: string | null;
  readonly hash: string;
  /** Later releases may add types of event. */
  readonly events: readonly Event[];
}

/** A state folded from the log. Store it, and pass it back to fold only what is newer. */
export interface Projected<State> {
  readonly state: State;
  readonly cursor?: string | undefined;
}

/** A file, link, submodule or directory of a commit. */
export interface CommitNode extends TreeNode {
  /** The object id, which is equal for equal content. */
  readonly id: string;
  /** Git's mode, such as 0o100644. */
  readonly mode: number;
  /** The content of a file or link. */
  read(): Buffer;
}
