import type { CommitOptions } from "../../engine/api/options.js";
import { commitAsRequested } from "../../engine/commit/request.js";
import { ReelError } from "../../errors.js";
import { messageOf } from "../../terminal/arguments/message.js";
import { implement } from "../../terminal/command.js";
import { narrateCommit } from "../../terminal/work/committing.js";
import { listingConflicts } from "../../terminal/work/conflicts.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args, given) => {
  const paths = args.words;
  args.exclusive("message", "file", "reuse-message", "reedit-message");
  args.exclusive("fixup", "squash", "reuse-message", "reedit-message");
  const kind = args.last("fixup", "squash");
  const [, variant, revision = ""] = /^(?:(amend|reword):)?(.*)$/s.exec((kind && args.value(kind)) ?? "") ?? [];
  if (
    variant &&
    (kind === "squash" ||
      args.last("message", "file") ||
      (variant === "reword" && (paths.length > 0 || given.all || given.include)))
  ) {
    throw new ReelError(
      "invalid-argument",
      `'${variant}:' goes only with --fixup, and takes its message from the editor`,
    );
  }
  const edit = args.flag("edit") ?? args.flag("reedit-message");
  const message = messageOf(context, args);
  const { amend } = given;
  const options: CommitOptions = {
    ...given,
    paths,
    reuseMessage: given.reuseMessage ?? args.value("reedit-message"),
    foldInto: kind && { kind: variant ? "amend" : kind, revision },
    ...(variant === "reword" && { only: true, allowEmpty: true }),
  };
  const [quiet, verbose] = [args.flag("quiet"), args.flag("verbose")];
  if (args.flag("dry-run")) return (await import("./print/dry-run.js")).showDryRun(context, message, options, verbose);
  const made = await commitAsRequested(context, message, {
    ...options,
    ...narrateCommit(context, { edit, amend, quiet, verbose }),
  }).catch(listingConflicts(context.ui, (path) => `U\t${path}`));
  return made ? 0 : 1;
});
