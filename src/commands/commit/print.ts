import { posix } from "node:path";
import type { CommitOptions } from "../../engine/api/options.js";
import { commitAsRequested, requireConsistent } from "../../engine/commit/request.js";
import { ReelError } from "../../errors.js";
import { withListedPaths } from "../../terminal/arguments/listed-paths.js";
import { messageOf } from "../../terminal/arguments/message.js";
import { untrackedMode } from "../../terminal/arguments/untracked.js";
import { implement } from "../../terminal/command.js";
import { narrateCommit } from "../../terminal/work/committing.js";
import { listingConflicts } from "../../terminal/work/conflicts.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args, given) => {
  const { words } = withListedPaths(context, args);
  const paths = args.flag("patch") ? [] : words;
  for (const other of ["all", "include", "only", "dry-run", "short", "porcelain", "long"])
    args.exclusive("patch", other);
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
  const [untracked, format] = [untrackedMode(args), args.last("short", "porcelain", "long")];
  if (args.flag("dry-run") || format)
    return (await import("./print/dry-run.js")).showDryRun(context, message, options, { verbose, untracked, format });
  let scope = context;
  if (args.flag("patch")) {
    requireConsistent(message, options);
    // The staging and the commit are steps of one operation.
    scope = { ...context, invocation: { ...context.invocation, continuation: {} } };
    const code = await (await import("../../terminal/hunks/choose.js")).stageHunks(scope, words);
    if (code !== 0) return code;
  }
  const file = args.value("template");
  const template = file && posix.resolve(context.environment.cwd, file);
  const [trailers, showsStatus] = [args.values("trailer"), args.flag("status")];
  const made = await commitAsRequested(scope, message, {
    ...options,
    ...narrateCommit(context, { edit, amend, quiet, verbose, untracked, template, trailers, showsStatus }),
  }).catch(listingConflicts(context.ui, (path) => `U\t${path}`));
  return made ? 0 : 1;
});
