// A commit that a user or a program asks for: checks the options, encodes the text, and tells the outcome.

import { ReelError } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import { messageText, refuseTogether } from "../api/arguments.js";
import { inCommitEncoding } from "../api/commit-encoding.js";
import type { CommitOptions, Message } from "../api/options.js";
import type { Scope } from "../api/scope.js";
import { AUTOSTASH_NOTES } from "../merge-commit/autostash.js";
import { commit } from "./commit.js";

export function requireConsistent(message: Message | undefined, options: CommitOptions): void {
  const { paths = [], all, include, only, amend, allowEmpty, reuseMessage, foldInto } = options;
  refuseTogether(options, "all", "include", "only");
  refuseTogether(options, "author", "resetAuthor");
  refuseTogether({ message: message !== undefined, reuseMessage }, "message", "reuseMessage");
  refuseTogether({ fixup: foldInto, reuseMessage }, "fixup", "reuseMessage");
  if (foldInto?.kind === "amend" && message !== undefined)
    throw new ReelError("invalid-argument", "'amend:' takes its message from the commit that it is folded into");
  if (all && paths.length > 0)
    throw new ReelError("invalid-argument", `paths '${paths[0]} ...' with -a does not make sense`);
  if (paths.length === 0 && (include || (only && !amend && !allowEmpty)))
    throw new ReelError("invalid-argument", "No paths with --include/--only does not make sense.");
}

/** Returns null if there was nothing to commit. */
export async function commitAsRequested(
  scope: Scope,
  given: Message | undefined,
  options: CommitOptions,
): Promise<Oid | null> {
  const { repo, invocation } = scope;
  const { terminal, onNotice } = options;
  const message = typeof given === "string" ? inCommitEncoding(scope, messageText(given)) : messageText(given);
  requireConsistent(message, options);
  const author = inCommitEncoding(scope, options.author);
  const result = await commit(repo, invocation, { ...options, ...terminal, message, author });
  if (result.oid === undefined) {
    await terminal?.onNothingToCommit?.(result.preview);
    return null;
  }
  await onNotice?.({ kind: "committed", commit: result.oid, hasEarlierDate: result.hasEarlierDate });
  if (result.autostash) await onNotice?.({ kind: "message", level: "advice", text: AUTOSTASH_NOTES[result.autostash] });
  return result.oid;
}
