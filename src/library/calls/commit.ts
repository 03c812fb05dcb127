import { inCommitEncoding } from "../../engine/api/commit-encoding.js";
import type { CommitOptions, Message } from "../../engine/api/options.js";
import { commit as makeCommit } from "../../engine/commit/commit.js";
import { AUTOSTASH_NOTES } from "../../engine/merge-commit/autostash.js";
import { ReelError } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import { afterDashes, flagsOf, messageFlag, messageText, refuseTogether, type Spellings } from "../command-line.js";
import type { Scope } from "../legacy.js";

const SPELLINGS: Spellings<CommitOptions> = {
  paths: null,
  sign: "--gpg-sign",
  foldInto: ({ kind, revision }) => [kind === "amend" ? `--fixup=amend:${revision}` : `--${kind}=${revision}`],
};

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

export async function commit(scope: Scope, given: Message | undefined, options: CommitOptions): Promise<Oid | null> {
  const { repo, invocation } = scope;
  const { terminal, onNotice, paths = [] } = options;
  const call = invocation(
    ["commit", ...flagsOf(options, SPELLINGS), ...messageFlag(given), ...afterDashes(paths)],
    options,
  );
  const message = typeof given === "string" ? inCommitEncoding(scope, messageText(given)) : messageText(given);
  requireConsistent(message, options);
  const result = await makeCommit(repo, call, {
    ...options,
    ...terminal,
    message,
    author: inCommitEncoding(scope, options.author),
    reuse: options.reuseMessage,
  });
  if (result.oid === undefined) {
    await terminal?.onNothingToCommit?.(result.preview);
    return null;
  }
  await onNotice?.({ kind: "committed", commit: result.oid, hasEarlierDate: result.hasEarlierDate });
  if (result.autostash) await onNotice?.({ kind: "message", level: "advice", text: AUTOSTASH_NOTES[result.autostash] });
  return result.oid;
}
