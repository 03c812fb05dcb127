import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { parseBoolean } from "../../git/config/config.js";
import type { Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import type { MergeOptions } from "../api/options.js";

export type FastForward = "allow" | "never" | "only";

/** What there is to tell, in Git's words and order. */
export type MergeReport =
  /** `--quiet` leaves out `progress`, a `note` belongs on standard error, and `stashed` announces the autostash. */
  | { readonly kind: "progress" | "line" | "note" | "stashed"; readonly text: ByteString }
  /** The trees before and after a finished merge. */
  | { readonly kind: "changes"; readonly from: Oid; readonly to: Oid };

/** What is left undefined follows the settings. */
export interface MergeRequest extends MergeOptions {
  /** The upstream unless given. */
  readonly heads: readonly ByteString[];
}

export const DEFAULT_LOG_LENGTH = 20;

export function logLengthOf({ config }: GitRepo, { log }: MergeRequest): number {
  const name = config.get("merge.log") === undefined ? "merge.summary" : "merge.log";
  const isNumber = /^-?\d/.test(config.get(name) ?? "");
  const length = log ?? (isNumber ? config.getInteger(name) : config.getBoolean(name) && DEFAULT_LOG_LENGTH);
  if (Number(length) < 0) throw new ReelError("invalid-argument", `the length of a merge's log cannot be ${length}`);
  return length || 0;
}

export function fastForwardOf({ config }: GitRepo, { fastForward }: MergeRequest): FastForward {
  const setting = config.get("merge.ff") ?? "true";
  return fastForward ?? (setting === "only" ? "only" : parseBoolean(setting) === false ? "never" : "allow");
}
