// Helps a call's `words` to write its operands.
import { type ByteString, fromBuffer } from "../bytes.js";
import type { Message } from "../engine/api/options.js";

/** Puts `--` before paths only if one could be taken for a flag. */
export function operandsOf(paths: readonly ByteString[]): readonly ByteString[] {
  return paths.some((path) => path.startsWith("-")) ? ["--", ...paths] : paths;
}

/** For commands in which a path could be taken for a revision or a subcommand. */
export function afterDashes(paths: readonly ByteString[] = []): ByteString[] {
  return paths.length > 0 ? ["--", ...paths] : [];
}

export function messageFlag(message: Message | undefined): ByteString[] {
  return message === undefined ? [] : ["-m", typeof message === "string" ? message : fromBuffer(message)];
}
