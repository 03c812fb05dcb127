import { ReelError } from "../../errors.js";
import { commit } from "../../operations/commit/commit.js";
import { AUTOSTASH_NOTES } from "../../operations/merge/autostash.js";
import { defineCommand } from "../command.js";
import { listingConflicts } from "../conflicts.js";
import { summarizeCommit } from "../format/commit-summary.js";
import { describePreview } from "../format/preview.js";
import { MESSAGE_OPTIONS, messageOf } from "../message-options.js";
import { SIGNING_OPTIONS, signingOf } from "../signing-options.js";

export const command = defineCommand({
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
    quiet: { short: "q", help: "print no summary" },
  },
  async run(context, args) {
    const { repo, ui, invocation } = context;
    const paths = args.words;
    args.exclusive("all", "include", "only");
    args.exclusive("message", "file", "reuse-message", "reedit-message");
    args.exclusive("fixup", "squash", "reuse-message", "reedit-message");
    args.exclusive("author", "reset-author");
    if (args.flag("all") && paths.length > 0)
      throw new ReelError("invalid-argument", `paths '${paths[0]} ...' with -a does not make sense`);
    if (paths.length === 0 && (args.flag("include") || (args.flag("only") && !args.last("amend", "allow-empty")))) {
      throw new ReelError("invalid-argument", "No paths with --include/--only does not make sense.");
    }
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
    const isVerbose = args.flag("verbose") ?? repo.config.getBoolean("commit.verbose");
    const result = await commit(repo, invocation, {
      paths,
      all: args.flag("all"),
      include: args.flag("include"),
      only: args.flag("only") || variant === "reword",
      message: messageOf(context, args),
      reuse: args.value("reuse-message") ?? args.value("reedit-message"),
      foldInto: kind && { kind: variant ? "amend" : kind, revision },
      edit: args.flag("edit") ?? args.flag("reedit-message"),
      cleanup: args.value("cleanup"),
      amend: args.flag("amend"),
      author: args.value("author"),
      date: args.value("date"),
      resetAuthor: args.flag("reset-author"),
      signoff: args.flag("signoff"),
      sign: signingOf(args),
      allowEmpty: args.flag("allow-empty") || variant === "reword",
      showPatch: isVerbose
        ? async (from, to) => (await import("../format/plain-patch.js")).plainPatch(context, from, to)
        : undefined,
      allowEmptyMessage: args.flag("allow-empty-message"),
      noVerify: args.flag("no-verify"),
      describe: (preview) => describePreview(context, preview, "editor", args.flag("amend")),
    }).catch(listingConflicts(ui, (path) => `U\t${path}`));
    if (result.oid === undefined) {
      ui.write(await describePreview(context, result.preview, "commit", args.flag("amend")));
      if (args.flag("amend"))
        ui.note("hint: Amending would leave the commit empty. Pass --allow-empty, or drop it with 'reel reset HEAD^'.");
      return 1;
    }
    const isRoot = result.commit.parents.length === 0 && !args.flag("amend");
    if (!args.flag("quiet"))
      ui.write(await summarizeCommit(repo, result.oid, { showsDate: result.hasEarlierDate, isRoot }));
    if (result.autostash) ui.note(AUTOSTASH_NOTES[result.autostash]);
    return 0;
  },
});
