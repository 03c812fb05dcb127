// The options that the library takes. One without a comment does what the flag of that name does in Git's command.
import type { Monitor } from "../../progress.js";
import type { Notice } from "./notices.js";
import type { AtTerminal } from "./scope.js";

export interface OpenOptions {
  /** Variables such as `GIT_AUTHOR_NAME`. Those of this process, unless given. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Settings that override the configuration files, as `-c` does. */
  readonly config?: Readonly<Record<string, string>>;
  /** Hears warnings, and what hooks and servers print. */
  readonly onMessage?: (text: string) => void;
}

/** Text, or the exact bytes of a message file. */
export type Message = string | Uint8Array;

interface DryRunOptions extends Monitor {
  /** Return or refuse as the call would, but change nothing. */
  readonly dryRun?: boolean;
}

export interface NoticeOptions extends Monitor {
  /** Hears what happens on the way. The call does not wait for it. */
  readonly onNotice?: (notice: Notice) => void;
  /** @internal */
  readonly terminal?: AtTerminal;
}

/** @deprecated Use `NoticeOptions`. */
export type Narrated = NoticeOptions;

interface Signed {
  /** A key, or whether to sign with the configured one. */
  readonly sign?: string | boolean;
}

export interface AddOptions extends DryRunOptions {
  /** With no paths, stage the whole work tree. */
  readonly all?: boolean;
  /** Stage only changes to tracked files; with no paths, all of them. */
  readonly update?: boolean;
  readonly ignoreRemoval?: boolean;
  readonly force?: boolean;
  readonly sparse?: boolean;
  readonly intentToAdd?: boolean;
  /** "+x" or "-x". */
  readonly chmod?: string;
}

export interface RemoveOptions extends DryRunOptions {
  readonly cached?: boolean;
  readonly force?: boolean;
  readonly recursive?: boolean;
  readonly ignoreUnmatch?: boolean;
}

export interface MoveOptions extends DryRunOptions {
  readonly force?: boolean;
  /** Leave out the sources that cannot be moved. */
  readonly skipErrors?: boolean;
}

export interface CleanOptions extends DryRunOptions {
  /** Go into untracked directories. Naming paths implies it. */
  readonly directories?: boolean;
  /** Whether ignored files stay (the default), go too, or are the only ones to go. */
  readonly ignored?: "keep" | "remove" | "only";
  readonly exclude?: readonly string[];
}

export interface RestoreOptions extends Monitor {
  readonly source?: string;
  readonly staged?: boolean;
  readonly worktree?: boolean;
  readonly overlay?: boolean;
  /** For a path in conflict, the side to take. */
  readonly side?: "ours" | "theirs";
  /** For a path in conflict, write the markers again. */
  readonly merge?: boolean;
  /** The same, in the style "merge", "diff3" or "zdiff3". */
  readonly conflict?: string;
  readonly ignoreUnmerged?: boolean;
}

export interface CommitOptions extends NoticeOptions, Signed {
  /** Commit these as they are in the work tree, and nothing else that is staged. */
  readonly paths?: readonly string[];
  readonly all?: boolean;
  readonly include?: boolean;
  readonly only?: boolean;
  readonly amend?: boolean;
  readonly reuseMessage?: string;
  /** Mark the commit to be folded into another by a rebase with `autosquash`. */
  readonly foldInto?: { readonly kind: "fixup" | "squash" | "amend"; readonly revision: string };
  readonly cleanup?: string;
  readonly author?: string;
  readonly date?: string;
  readonly resetAuthor?: boolean;
  readonly signoff?: boolean;
  readonly allowEmpty?: boolean;
  readonly allowEmptyMessage?: boolean;
  readonly noVerify?: boolean;
}

export interface ResetOptions extends Monitor {
  readonly mode?: "soft" | "mixed" | "hard" | "merge" | "keep";
  /** Reset only the index entries of these, and leave HEAD. */
  readonly paths?: readonly string[];
  readonly intentToAdd?: boolean;
}

export interface SwitchOptions extends Monitor {
  readonly create?: string;
  /** Let `create` move a branch that exists. */
  readonly reset?: boolean;
  /** Give the created branch no commit. It starts with no files, or with those of the target. */
  readonly orphan?: "empty" | "with-files";
  /** "if-needed" detaches HEAD when the target is not a branch. */
  readonly detach?: boolean | "if-needed";
  readonly track?: boolean;
  readonly guess?: boolean;
  readonly force?: boolean;
  /** Merge unstaged edits that are in the way into the target's files. `status` then lists any conflicts. */
  readonly merge?: boolean;
  /** Switch even in the middle of a merge or rebase, as `checkout` does. */
  readonly evenIfBusy?: boolean;
}

export interface BranchOptions {
  readonly force?: boolean;
  readonly track?: boolean;
}

export interface TagOptions extends Signed {
  /** HEAD unless given. */
  readonly target?: string;
  readonly message?: Message;
  readonly annotate?: boolean;
  readonly cleanup?: string;
  readonly force?: boolean;
  /** @internal */
  readonly terminal?: AtTerminal;
}

export interface StashOptions extends Monitor {
  readonly message?: string;
  readonly paths?: readonly string[];
  /** Take untracked files too; "all" includes the ignored ones. */
  readonly untracked?: "unignored" | "all";
  readonly keepIndex?: boolean;
  readonly staged?: boolean;
}

export interface UnstashOptions extends Monitor {
  /** Drop the stash, if all of it came back. */
  readonly pop?: boolean;
  readonly index?: boolean;
}

interface Combining extends NoticeOptions, Signed {
  readonly signoff?: boolean;
  readonly strategyOptions?: readonly string[];
}

export interface MergeOptions extends Combining {
  readonly message?: string;
  readonly fastForward?: "allow" | "never" | "only";
  readonly squash?: boolean;
  /** False stops before the merge commit. */
  readonly commit?: boolean;
  /** How many subjects of merged commits the message lists. */
  readonly log?: number;
  readonly intoName?: string;
  readonly cleanup?: string;
  readonly noVerify?: boolean;
  readonly autostash?: boolean;
  /** Refuse a commit that has no good, trusted signature. */
  readonly verifySignatures?: boolean;
  readonly allowUnrelatedHistories?: boolean;
  /** Tried in turn, until one merges cleanly. */
  readonly strategies?: readonly string[];
}

export interface RevertOptions extends Combining {
  readonly mainline?: number;
  readonly noCommit?: boolean;
  readonly cleanup?: string;
  readonly strategy?: string;
}

export interface CherryPickOptions extends RevertOptions {
  /** Say in the message which commit was picked. */
  readonly recordOrigin?: boolean;
  /** Reuse a commit whose parent is HEAD. */
  readonly fastForward?: boolean;
  readonly allowEmpty?: boolean;
  readonly empty?: "drop" | "keep" | "stop";
}

export interface RebaseOptions extends Combining {
  readonly onto?: string;
  /** What to rebase, instead of HEAD. */
  readonly branch?: string;
  readonly root?: boolean;
  readonly keepBase?: boolean;
  readonly forkPoint?: boolean;
  readonly merges?: "flatten" | "keep" | "keep-and-move-cousins";
  /** Make new commits even where the old ones would do. */
  readonly force?: boolean;
  readonly autosquash?: boolean;
  readonly autostash?: boolean;
  readonly exec?: readonly string[];
  readonly rescheduleFailedExec?: boolean;
  readonly updateRefs?: boolean;
  readonly empty?: "drop" | "keep" | "stop";
  readonly keepEmpty?: boolean;
  readonly reapplyCherryPicks?: boolean;
  readonly strategy?: string;
  readonly committerDateIsAuthorDate?: boolean;
  readonly resetAuthorDate?: boolean;
  readonly noVerify?: boolean;
}

export interface ResumeOptions extends NoticeOptions {
  /** Which operation is meant. Unless given, the one that is in progress. */
  readonly of?: "merge" | "cherry-pick" | "revert" | "rebase";
}

interface Fetching extends NoticeOptions {
  readonly refspecs?: readonly string[];
  /** Fetch from every remote, and name none. */
  readonly all?: boolean;
  readonly tags?: boolean;
  readonly prune?: boolean;
  readonly force?: boolean;
  readonly depth?: number;
  readonly unshallow?: boolean;
}

export interface FetchOptions extends Fetching, DryRunOptions {
  readonly atomic?: boolean;
  /** With `prune`, also delete the tags that the remote lacks. */
  readonly pruneTags?: boolean;
}

export interface PullOptions extends Fetching, Omit<MergeOptions, "message" | "intoName"> {
  readonly rebase?: boolean | "merges";
}

export interface PushOptions extends NoticeOptions, DryRunOptions {
  /** Push every branch. */
  readonly all?: boolean;
  readonly tags?: boolean;
  readonly force?: boolean;
  /** Force only where the remote holds what is expected. Each is `ref`, `ref:value`, or empty for every ref. */
  readonly leases?: readonly string[];
  /** A lease also needs the remote's commit to have been in the local branch. `push.useForceIfIncludes` by default. */
  readonly forceIfIncludes?: boolean;
  readonly atomic?: boolean;
  readonly followTags?: boolean;
  readonly setUpstream?: boolean;
  readonly noVerify?: boolean;
  readonly pushOptions?: readonly string[];
}

export interface TravelOptions extends DryRunOptions {}

export interface UndoOptions extends TravelOptions {
  /** Reverse this operation or step, and keep later ones. */
  readonly only?: number | string;
  /** Go back one step, such as one pick of a rebase. */
  readonly step?: boolean;
}

export interface GcOptions extends Monitor {
  /** A date, "now" or "never". */
  readonly prune?: string;
  readonly aggressive?: boolean;
  readonly force?: boolean;
}
