import type { CommitOptions } from "../../engine/api/options.js";
import { ReelError } from "../../errors.js";
import { MESSAGE_OPTIONS } from "../../spec/shared/commits.js";
import { messageOf } from "../../terminal/arguments/message.js";
import { SIGNING_OPTIONS, signingOf } from "../../terminal/arguments/signing.js";
import { defineCommand } from "../../terminal/command.js";
import { narrateCommit } from "../../terminal/work/committing.js";
import { listingConflicts } from "../../terminal/work/conflicts.js";

export const command = defineCommand({
  summary: "Record what is staged",
  usage: ["commit [<options>] [--] [<path>...]"],
  example: "reel commit -am 'Fix the parser'",
  options: {
    ...MESSAGE_OPTIONS,
    "reuse-message": { short: "C", value: "commit", help: "take the message and author of a commit" },
    "reedit-message": { short: "c", value: "commit", help: "the same, and open the editor" },
    fixup: { value: "[amend:|reword:]commit", help: "make a commit that rebase --autosquash folds into that one" },
    squash: { value: "commit", help: "the same, keeping this message too" },
    edit: { short: "e", help: "open the editor; --no-edit does not" },
    cleanup: { value: "mode", help: "strip, whitespace, verbatim, scissors or default" },
    all: { short: "a", help: "stage all tracked files first" },
    include: { short: "i", help: "commit what is staged as well as the paths" },
    only: { short: "o", help: "commit only the paths (the default with paths)" },
    amend: { help: "replace the last commit" },
    author: { value: "author", help: "the author, as 'Name <email>'" },
    date: { value: "date", help: "the author date" },
    "reset-author": { help: "with --amend or -C, make yourself the author, as of now" },
    signoff: { short: "s", help: "add a Signed-off-by line" },
    ...SIGNING_OPTIONS,
    "allow-empty": { help: "allow a commit that changes nothing" },
    "allow-empty-message": { help: "allow an empty message" },
    "no-verify": { short: "n", help: "skip the pre-commit and commit-msg hooks" },
    verbose: { short: "v", help: "show the patch in the editor" },
    "dry-run": { help: "show the status that the commit would have, and make none" },
    quiet: { short: "q", help: "print no summary" },
  },
  async run(context, args) {
    const paths = args.words;
    args.exclusive("message", "file", "reuse-message", "reedit-message");
    args.exclusive("fixup", "squash", "reuse-message", "reedit-message");
    const kind = args.last("fixup", "squash");
    const [, variant, revision = ""] = /^(?:(amend|reword):)?(.*)$/s.exec((kind && args.value(kind)) ?? "") ?? [];
    if (
      variant &&
      (kind === "squash" ||
        args.last("message", "file") ||
        (variant === "reword" && (paths.length > 0 || args.last("all", "include"))))
    ) {
      throw new ReelError(
        "invalid-argument",
        `'${variant}:' goes only with --fixup, and takes its message from the editor`,
      );
    }
    const amend = args.flag("amend");
    const edit = args.flag("edit") ?? args.flag("reedit-message");
    const message = messageOf(context, args);
    const options: CommitOptions = {
      paths,
      all: args.flag("all"),
      include: args.flag("include"),
      only: args.flag("only") || variant === "reword",
      amend,
      reuseMessage: args.value("reuse-message") ?? args.value("reedit-message"),
      foldInto: kind && { kind: variant ? "amend" : kind, revision },
      cleanup: args.value("cleanup"),
      author: args.value("author"),
      date: args.value("date"),
      resetAuthor: args.flag("reset-author"),
      signoff: args.flag("signoff"),
      sign: signingOf(args),
      allowEmpty: args.flag("allow-empty") || variant === "reword",
      allowEmptyMessage: args.flag("allow-empty-message"),
      noVerify: args.flag("no-verify"),
    };
    const [quiet, verbose] = [args.flag("quiet"), args.flag("verbose")];
    if (args.flag("dry-run"))
      return (await import("./print/dry-run.js")).showDryRun(context, message, options, verbose);
    const made = await context.library
      .commit(message, { ...options, ...narrateCommit(context, { edit, amend, quiet, verbose }) })
      .catch(listingConflicts(context.ui, (path) => `U\t${path}`));
    return made ? 0 : 1;
  },
});
