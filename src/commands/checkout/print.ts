import { restore } from "../../engine/checkout/restore.js";
import { guessRemoteBranch } from "../../engine/checkout/switch.js";
import { ReelError } from "../../errors.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { resolveTree, tryResolveRevision } from "../../git/revisions/resolve.js";
import { exists } from "../../system/disk.js";
import { withListedPaths } from "../../terminal/arguments/listed-paths.js";
import { implement } from "../../terminal/command.js";
import { plural } from "../../terminal/text/paths.js";
import { runSwitch, targetOf } from "../../terminal/work/switching.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, typed, options) => {
  const args = withListedPaths(context, typed, 1);
  const { repo, ui } = context;
  const isQuiet = args.flag("quiet");
  args.exclusive("b", "B", "orphan", "detach");
  const create = args.value("b") ?? args.value("B") ?? args.value("orphan");
  const first = targetOf(args.operands[0]);
  if (args.afterDashes && args.operands.length > 1)
    throw new ReelError("invalid-argument", "only one reference expected");
  const isAlone = args.words.length === 1;
  const isRevision =
    first !== undefined &&
    (args.afterDashes !== undefined ||
      tryResolveRevision(repo, first) !== undefined ||
      (isAlone &&
        !args.flag("patch") &&
        (create !== undefined ||
          args.flag("detach") ||
          guessRemoteBranch(repo, { ...options, target: first }) !== undefined)));
  if (isRevision && isAlone && !args.afterDashes && create === undefined && !args.flag("patch")) {
    const isFile = exists(`${repo.environment.cwd}/${first}`);
    if (isFile && guessRemoteBranch(repo, { ...options, target: first }) !== undefined) {
      const hint = `Use '-- ${first}' for the file, or '${first} --' for the branch.`;
      throw new ReelError("ambiguous-revision", `'${first}' could be both a local file and a tracking branch.`, {
        hint,
      });
    }
  }
  const target = isRevision ? first : undefined;
  const paths = args.words.slice(isRevision ? 1 : 0);

  if (args.flag("patch")) {
    args.alone("patch", "quiet");
    const { restoreHunks } = await import("../../terminal/hunks/choose.js");
    const places = target === undefined ? (["files"] as const) : (["index", "files"] as const);
    return restoreHunks(context, { paths, source: target, places, isQuiet });
  }
  if (paths.length === 0) {
    const forPaths = args.given.find(({ name }) => ["ours", "theirs", "overlay", "conflict"].includes(name));
    if (forPaths) throw new ReelError("invalid-argument", `'--${forPaths.name}' needs paths`);
    const orphan = args.flag("orphan") ? "with-files" : undefined;
    const detach = args.flag("detach") || "if-needed";
    return runSwitch(
      context,
      target,
      { ...options, create, reset: args.flag("B"), orphan, detach, evenIfBusy: true },
      isQuiet,
    );
  }
  if (create !== undefined || args.flag("detach") || options.track)
    throw new ReelError("invalid-argument", "cannot update paths and switch branch at the same time");
  const { written, hookStatus } = await restore(context, paths, {
    ...options,
    source: target,
    staged: target !== undefined,
    worktree: true,
    overlay: options.overlay ?? true,
    ignoreUnmerged: options.force,
  });
  const source = target === undefined ? "the index" : abbreviator(repo)(resolveTree(repo, target));
  if (!args.afterDashes && !isQuiet) ui.note(`Updated ${plural(written, "path")} from ${source}`);
  return hookStatus;
});
