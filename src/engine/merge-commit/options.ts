import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { parseBoolean } from "../../git/config/config.js";
import type { Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import type { Signing } from "../commit/signing.js";

export type FastForward = "allow" | "never" | "only";

/** What there is to tell, in Git's words and order. */
export type MergeReport =
  /** `--quiet` leaves out `progress`, a `note` belongs on standard error, and `stashed` announces the autostash. */
  | { readonly kind: "progress" | "line" | "note" | "stashed"; readonly text: ByteString }
  /** The trees before and after a finished merge. */
  | { readonly kind: "changes"; readonly from: Oid; readonly to: Oid };

/** What is left undefined follows the settings. */
export interface MergeOptions {
  /** The upstream unless given. */
  readonly heads: readonly ByteString[];
  readonly fastForward?: FastForward | undefined;
  readonly squash?: boolean | undefined;
  /** False stops before the merge commit. */
  readonly commit?: boolean | undefined;
  readonly message?: ByteString | undefined;
  /** How many subjects the message lists for each head. */
  readonly log?: number | undefined;
  readonly intoName?: ByteString | undefined;
  readonly edit?: boolean | undefined;
  readonly cleanup?: ByteString | undefined;
  readonly signoff?: boolean | undefined;
  readonly sign?: Signing;
  readonly noVerify?: boolean | undefined;
  /** Refuses a head that has no good, trusted signature. */
  readonly verifySignatures?: boolean | undefined;
  readonly autostash?: boolean | undefined;
  readonly allowUnrelatedHistories?: boolean | undefined;
  /** Tried in turn, until one merges cleanly. */
  readonly strategies?: readonly ByteString[];
  readonly strategyOptions?: readonly ByteString[];
  /** Starts the reflog's message, in place of `merge <heads>`. */
  readonly reflogAction?: ByteString | undefined;
  /** Hears each report before the next hook or editor runs. No lock is held meanwhile. */
  readonly onReport?: (report: MergeReport) => void | Promise<void>;
}

export const DEFAULT_LOG_LENGTH = 20;

export function logLengthOf({ config }: GitRepo, { log }: MergeOptions): number {
  const name = config.get("merge.log") === undefined ? "merge.summary" : "merge.log";
  const isNumber = /^-?\d/.test(config.get(name) ?? "");
  const length = log ?? (isNumber ? config.getInteger(name) : config.getBoolean(name) && DEFAULT_LOG_LENGTH);
  if (Number(length) < 0) throw new ReelError("invalid-argument", `the length of a merge's log cannot be ${length}`);
  return length || 0;
}

export function fastForwardOf({ config }: GitRepo, { fastForward }: MergeOptions): FastForward {
  const setting = config.get("merge.ff") ?? "true";
  return fastForward ?? (setting === "only" ? "only" : parseBoolean(setting) === false ? "never" : "allow");
}
