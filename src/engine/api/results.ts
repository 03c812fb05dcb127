// The data that the library returns. Later releases may add fields.
import type { ErrorCode } from "../../errors.js";
import type { TreeNode } from "../../git/trees/compare.js";
import type { Event } from "../../history/log/events.js";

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
  /** What waits for the user. A rebase can stop at a merge, so there may be several. */
  readonly inProgress: readonly ("merge" | "cherry-pick" | "revert" | "rebase" | "am" | "bisect")[];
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

export interface Staged {
  readonly changes: readonly { readonly path: string; readonly isRemoval: boolean }[];
  /** Paths that were left out: those that are `ignored`, and those `outside` a sparse checkout. */
  readonly skipped: string[];
  readonly ignored: readonly string[];
  readonly outside: readonly string[];
}

export interface Move {
  readonly from: string;
  readonly to: string;
}

export interface Restored {
  /** How many files were written. */
  readonly written: number;
  /** The exit code of the post-checkout hook, or 0. */
  readonly hookStatus: number;
}

/** Where HEAD is. */
export interface Place {
  /** The branch's full name, or null when HEAD is detached. */
  readonly ref: string | null;
  readonly commit: string | null;
}

export interface Switched {
  readonly from: Place;
  readonly to: Place;
  /** What was done to the branch that is now current. */
  readonly branch: "unchanged" | "created" | "reset";
  /** The upstream that it was given, if any. */
  readonly upstream: string | null;
  /** The exit code of the post-checkout hook, or 0. */
  readonly hookStatus: number;
}

/** A branch, and the upstream that it was given, if any. */
export interface Tracking {
  readonly branch: string;
  readonly upstream: string | null;
}

export interface Deletion {
  /** `was` is an id, or `ref: ` and a name for a symbolic ref. */
  readonly deleted: readonly { readonly name: string; readonly was: string }[];
  readonly refused: readonly { readonly code: ErrorCode; readonly message: string; readonly hint?: string }[];
}

export interface Stashed {
  readonly id: string;
  readonly message: string;
}

export interface StashName {
  readonly id: string;
  /** As it was given, or else such as `refs/stash@{0}`. */
  readonly name: string;
}

export interface Unstashed {
  readonly status: "done" | "conflict" | "blocked";
  readonly conflicts: readonly string[];
  /** Untracked files that did not come back, because something stands in their place. */
  readonly blocked: readonly string[];
  /** What the merge had to say, in Git's words. */
  readonly messages: readonly string[];
  readonly dropped: StashName | null;
}

/**
 * How a merge, pick, revert, rebase or pull ended. After "conflict" and "stopped" it waits for `resume`; a squash
 * merge waits for `commit` instead.
 */
export interface Outcome {
  readonly status: "done" | "up-to-date" | "conflict" | "stopped";
  readonly head: string | null;
  /** After "done", these come from an autostash, which is then still in the stash list. */
  readonly conflicts: readonly string[];
  /** The line of its list at which a rebase, cherry-pick or revert waits. */
  readonly stop?: {
    readonly reason: "conflict" | "empty" | "edit" | "break";
    readonly command: string;
    readonly commit: string | null;
    readonly text: string;
  };
}

export type ResumeAction = "continue" | "skip" | "abort" | "quit";

/** A ref that a fetch or push considered. */
export interface RefUpdate {
  readonly ref: string;
  readonly from: string | null;
  readonly to: string | null;
  /** Why it was not updated, if it was refused. */
  readonly refusal: string | null;
}

export interface PutBack {
  /** The number of the operation that put it back. */
  readonly recordedAs: number;
  readonly refs: readonly string[];
  /** The same refs, with their values: an id, or `ref: ` and a name. */
  readonly moves: readonly { readonly ref: string; readonly from: string | null; readonly to: string | null }[];
  readonly indexPaths: readonly string[];
  readonly files: readonly string[];
  /** Git's files for the stash list, and for a merge, pick or rebase in progress. */
  readonly stateFiles: readonly string[];
  readonly settings: readonly string[];
  /** Files that had been edited since. The edits are saved, and `redo` returns them. */
  readonly savedEdits: readonly string[];
  /** The ids of stashes that are gone from the list, though some of their changes are not in the files. */
  readonly strandedStashes: readonly string[];
  /** What stays on remotes, as undo never reaches them. */
  readonly pushes: readonly Extract<Event, { type: "Pushed" }>[];
}

/** What an undo, redo or rewind put back. */
export interface Reversal extends PutBack {
  /** The operation that was reversed, or rewound to. */
  readonly operation: number;
  /** The cursor of its one step that was, or null for all of it. */
  readonly step: string | null;
  /** The ids of content that git staged and discarded before the log saw it, and that still exists. */
  readonly strandedBlobs: readonly string[];
  /** That operation, as the log has it. */
  readonly recorded: Pick<Step, "origin" | "command" | "args" | "program" | "time"> & {
    readonly steps: readonly Pick<Step, "cursor" | "label" | "events">[];
  };
}

export interface Snapshot {
  /** Rewind to this to get the files back. */
  readonly operation: number;
  /** How many files differ from the index. */
  readonly fileCount: number;
}

/** How many objects were packed, and how many unreachable ones deleted. */
export interface Collected {
  readonly packed: number;
  readonly pruned: number;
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
  /** For a git command that watching saw whole: the program that ran it. */
  readonly program?: string;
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
