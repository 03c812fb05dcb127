import { ReelError as EngineError, type ErrorCode } from "../errors.js";
import { textOf } from "./text.js";

/** Every failure that reel foresees. Programs should go by `code`; the wording may change. */
export class ReelError extends Error {
  override readonly name = "ReelError";
  /** The next thing to try. */
  readonly hint: string | undefined;
  /** The paths at fault, where there are any. */
  readonly paths: readonly string[];

  constructor(
    readonly code: ErrorCode,
    message: string,
    details: { readonly hint?: string | undefined; readonly paths?: readonly string[]; readonly cause?: unknown } = {},
  ) {
    super(message, { cause: details.cause });
    this.hint = details.hint;
    this.paths = details.paths ?? [];
  }
}

/** Throws an error of the engine as the library's own, and anything else as it is. */
export function rethrow(error: unknown): never {
  if (!(error instanceof EngineError)) throw error;
  const { code, rawMessage, hint, paths, cause } = error;
  throw new ReelError(code, textOf(rawMessage), { hint: hint && textOf(hint), paths: paths.map(textOf), cause });
}
