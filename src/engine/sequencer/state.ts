// The one typed state of a rebase, or of a series of picks or reverts.

import type { ByteString } from "../../bytes.js";
import type { Signature } from "../../git/identity.js";
import type { Oid } from "../../git/objects/object.js";
import type { CherryPickOptions, NoticeOptions, RebaseOptions } from "../api/options.js";
import type { TodoLine } from "./todo.js";

export interface ReplayOptions
  extends Omit<CherryPickOptions, keyof NoticeOptions>,
    Pick<RebaseOptions, "rescheduleFailedExec" | "committerDateIsAuthorDate" | "resetAuthorDate"> {
  readonly strategyOptions: readonly ByteString[];
  /** What to do with a commit that becomes empty. `allowEmpty` keeps those that were empty from the start. */
  readonly empty: "drop" | "keep" | "stop";
  readonly edit?: boolean | undefined;
  readonly quiet?: boolean | undefined;
}

/** What `--continue` needs to finish the line at which a rebase stopped. */
export interface Stop {
  readonly commit?: Oid | undefined;
  readonly message?: ByteString | undefined;
  readonly author?: Signature | undefined;
  /** Set to HEAD if what is staged should amend it. */
  readonly amend?: Oid | undefined;
}

/** The squashes and fixups that have been folded into HEAD so far. */
export interface FixupChain {
  readonly members: readonly { readonly command: "fixup" | "squash"; readonly commit: Oid }[];
  /** All their messages, with comments. */
  readonly combined: ByteString;
  /** The final message, if it needs no editor. */
  readonly settled: ByteString | undefined;
}

export interface RefUpdate {
  readonly ref: ByteString;
  readonly before: Oid;
  readonly after: Oid;
}

export interface Rebase {
  readonly kind: "rebase";
  readonly options: ReplayOptions;
  /** The full name of the branch; undefined if HEAD was detached. */
  readonly branch: ByteString | undefined;
  readonly onto: Oid;
  readonly origHead: Oid;
  readonly autostash: Oid | undefined;
  todo: TodoLine[];
  /** The lines that have run, as text. */
  done: ByteString;
  doneCount: number;
  /** An empty commit that stands for "no parent": a pick on top of it becomes a root. */
  newRoot: Oid | undefined;
  stop: Stop;
  fixups: FixupChain | undefined;
  /** Lines of `old new`, for the post-rewrite hook. */
  rewritten: ByteString;
  /** Old commits whose new one is not final yet, as more fixups follow. */
  awaitingRewrite: readonly Oid[];
  refUpdates: readonly RefUpdate[];
}

export interface PickSeries {
  readonly kind: "picks";
  readonly options: ReplayOptions;
  /** Undefined on a branch that had no commit. */
  readonly origHead: Oid | undefined;
  /** The line that ran last, or stopped. */
  current: TodoLine | undefined;
  todo: TodoLine[];
  /** Where the series left HEAD. If it has moved since, `--abort` must not rewind. */
  lastHead: Oid | undefined;
}

export type Sequence = Rebase | PickSeries;
