import type { CommitOptions } from "../../engine/api/options.js";
import { defineCall, defineCommand } from "../../spec/command.js";
import { flagless, text, toggle } from "../../spec/options.js";
import { isMessage, MESSAGE_OPTIONS, NOTICES, sign } from "../../spec/shared/commits.js";
import { PATHSPEC_OPTIONS } from "../../spec/shared/pathspec.js";
import { afterDashes, messageFlag } from "../../spec/words.js";
import { both, oneOf, optional, plain, shape, someOf, word } from "../../validate.js";

type Folding = NonNullable<CommitOptions["foldInto"]>;

const options = {
  ...MESSAGE_OPTIONS,
  reuseMessage: text({ short: "C", value: "commit", help: "take the message and author of a commit" }),
  "reedit-message": { short: "c", value: "commit", help: "the same, and open the editor" },
  fixup: { value: "[amend:|reword:]commit", help: "make a commit that rebase --autosquash folds into that one" },
  squash: { value: "commit", help: "the same, keeping this message too" },
  edit: { short: "e", help: "open the editor; --no-edit does not" },
  template: { short: "t", value: "file", help: "start the message in the editor from this file" },
  trailer: { value: "key:value", help: "add a trailer, as the trailer.* settings say" },
  status: { help: "show the status in the editor; --no-status does not" },
  cleanup: text({ value: "mode", help: "strip, whitespace, verbatim, scissors or default" }),
  all: toggle({ short: "a", help: "stage all tracked files first" }),
  include: toggle({ short: "i", help: "commit what is staged as well as the paths" }),
  only: toggle({ short: "o", help: "commit only the paths (the default with paths)" }),
  patch: { short: "p", help: "choose which hunks to stage first" },
  amend: toggle({ help: "replace the last commit" }),
  author: text({ value: "author", help: "the author, as 'Name <email>'" }),
  date: text({ value: "date", help: "the author date" }),
  resetAuthor: toggle({ help: "with --amend or -C, make yourself the author, as of now" }),
  signoff: toggle({ short: "s", help: "add a Signed-off-by line" }),
  sign,
  allowEmpty: toggle({ help: "allow a commit that changes nothing" }),
  allowEmptyMessage: toggle({ help: "allow an empty message" }),
  noVerify: toggle({ short: "n", help: "skip the pre-commit and commit-msg hooks" }),
  verbose: { short: "v", help: "show the patch in the editor" },
  "dry-run": { help: "show the status that the commit would have, and make none" },
  short: { help: "the same, with one line for each path" },
  porcelain: { help: "the same, in the stable form for scripts" },
  long: { help: "the same, in full" },
  "untracked-files": {
    short: "u",
    attached: "mode",
    help: "which untracked files the status lists: no, normal or all",
  },
  ...PATHSPEC_OPTIONS,
  quiet: { short: "q", help: "print no summary" },
  paths: flagless<readonly string[]>(someOf(word)),
  foldInto: flagless<Folding>(
    both(plain, shape({ kind: oneOf("fixup", "squash", "amend"), revision: word })),
    ({ kind, revision }: Folding) => [kind === "amend" ? `--fixup=amend:${revision}` : `--${kind}=${revision}`],
  ),
  ...NOTICES,
} as const;

export const spec = defineCommand({
  summary: "Record what is staged",
  usage: ["commit [<options>] [--] [<path>...]"],
  example: "reel commit -am 'Fix the parser'",
  options,
});

export const COMMIT = defineCall({
  operands: { message: optional(isMessage) },
  options,
  words: (flags, message, { paths }) => ["commit", ...flags, ...messageFlag(message), ...afterDashes(paths)],
  load: async () => (await import("../../engine/commit/request.js")).commitAsRequested,
});
