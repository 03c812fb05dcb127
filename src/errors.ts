import { type ByteString, toText } from "./bytes.js";

/** What went wrong, for programs. A code keeps its meaning in every release. */
export type ErrorCode =
  | "aborted"
  | "already-exists"
  | "ambiguous-revision"
  | "bad-config"
  | "bad-pathspec"
  | "busy"
  | "checked-out-elsewhere"
  | "connection-failed"
  | "corrupt-index"
  | "corrupt-object"
  | "corrupt-ref"
  | "damaged-log"
  | "empty-message"
  | "filter-failed"
  | "hook-failed"
  | "in-progress"
  | "invalid-argument"
  | "io"
  | "limit-exceeded"
  | "local-changes"
  | "locked"
  | "login-refused"
  | "missing-object"
  | "no-identity"
  | "no-match"
  | "no-work-tree"
  | "not-a-repository"
  | "not-found"
  | "not-merged"
  | "nothing-to-do"
  | "overlap"
  | "protocol-error"
  | "remote-error"
  | "signing-failed"
  | "unknown-revision"
  | "unmerged"
  | "unsafe-path"
  | "unsupported"
  | "usage";

export interface ErrorDetails {
  /** The next thing to try. */
  readonly hint?: ByteString;
  /** The status that Git exits with for the same failure; 128 unless given, and 129 for `usage`. */
  readonly exitCode?: number;
  /** The paths at fault, where there are any. */
  readonly paths?: readonly ByteString[];
  readonly cause?: unknown;
}

/** Every failure that reel foresees. Anything else that is thrown is a bug. */
export class ReelError extends Error {
  override readonly name = "ReelError";
  readonly hint: ByteString | undefined;
  readonly exitCode: number;
  readonly paths: readonly ByteString[];

  constructor(
    readonly code: ErrorCode,
    /** The message with names in their own bytes; `message` is the same, decoded. */
    readonly rawMessage: ByteString,
    details: ErrorDetails = {},
  ) {
    super(toText(rawMessage), { cause: details.cause });
    this.hint = details.hint;
    this.exitCode = details.exitCode ?? (code === "usage" ? 129 : 128);
    this.paths = details.paths ?? [];
  }
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is ReelError {
  return error instanceof ReelError && codes.includes(error.code);
}

/** What `read` returns, or undefined if it fails with one of these codes. */
export function unlessFailing<T>(codes: readonly ErrorCode[], read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (hasCode(error, ...codes)) return undefined;
    throw error;
  }
}

/** Like `unlessFailing`, for any failure that reel foresees. Only for an answer that is safe to go without. */
export function unlessRefused<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof ReelError) return undefined;
    throw error;
  }
}

/** The `code` of an error from the operating system or a library, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** Refuses a repository feature by name, before anything has changed. */
export function unsupported(feature: ByteString, hint = "Use git for this; nothing was changed."): ReelError {
  return new ReelError("unsupported", `${feature} is not supported`, { hint });
}
