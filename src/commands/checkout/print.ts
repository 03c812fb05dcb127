import { guessRemoteBranch } from "../../engine/checkout/switch.js";
import { ReelError } from "../../errors.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { resolveTree, tryResolveRevision } from "../../git/revisions/resolve.js";
import { defineCommand } from "../../terminal/command.js";
import { plural } from "../../terminal/text/paths.js";
import { runSwitch, SWITCH_OPTIONS, targetOf } from "../../terminal/work/switching.js";

export const command = defineCommand({
  summary: "Switch to a branch or commit, or restore files",
  usage: [
    "checkout [<options>] <branch or commit>",
    "checkout (-b | -B) <new-branch> [<start>]",
    "checkout [<tree>] [--] <path>...",
    "checkout --patch [<tree>] [--] [<path>...]",
  ],
  example: "reel checkout -b topic main",
  options: {
    b: { short: "b", shortOnly: true, value: "branch", help: "create a branch and switch to it" },
    B: { short: "B", shortOnly: true, value: "branch", help: "the same, moving the branch if it exists" },
    force: { short: "f", help: "overwrite local changes; they are saved for undo" },
    ...SWITCH_OPTIONS,
    ours: { short: "2", help: "in a conflict, take our side" },
    theirs: { short: "3", help: "in a conflict, take their side" },
    merge: {
      short: "m",
      help: "merge local changes that are in the way; with paths, write their conflict markers again",
    },
    conflict: {
      value: "style",
      help: "write the conflict markers of paths again, in the style merge, diff3 or zdiff3",
    },
    patch: { short: "p", help: "choose which hunks to restore" },
    overlay: { help: "keep files that the tree lacks (the default); --no-overlay removes them" },
  },
  async run(context, args) {
    const { library, repo, ui } = context;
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
            guessRemoteBranch(repo, { target: first, guess: args.flag("guess"), track: args.flag("track") }) !==
              undefined)));
    const target = isRevision ? first : undefined;
    const paths = args.words.slice(isRevision ? 1 : 0);

    if (args.flag("patch")) {
      for (const { name } of args.given) if (name !== "patch" && name !== "quiet") args.exclusive("patch", name);
      const { restoreHunks } = await import("../../terminal/hunks/choose.js");
      const places = target === undefined ? (["files"] as const) : (["index", "files"] as const);
      return restoreHunks(context, { paths, source: target, places, isQuiet: args.flag("quiet") });
    }
    if (paths.length === 0) {
      const forPaths = args.given.find(({ name }) => ["ours", "theirs", "overlay", "conflict"].includes(name));
      if (forPaths) throw new ReelError("invalid-argument", `'--${forPaths.name}' needs paths`);
      const orphan = args.flag("orphan") ? "with-files" : undefined;
      return runSwitch(context, args, target, {
        create,
        reset: args.flag("B"),
        orphan,
        detach: args.flag("detach") || "if-needed",
        force: args.flag("force"),
        merge: args.flag("merge"),
        evenIfBusy: true,
      });
    }
    if (create !== undefined || args.last("detach", "track"))
      throw new ReelError("invalid-argument", "cannot update paths and switch branch at the same time");
    const { written, hookStatus } = await library.restore(paths, {
      source: target,
      staged: target !== undefined,
      worktree: true,
      overlay: args.flag("overlay") ?? true,
      side: args.last("ours", "theirs"),
      merge: args.flag("merge"),
      conflict: args.value("conflict"),
      ignoreUnmerged: args.flag("force"),
    });
    const source = target === undefined ? "the index" : abbreviator(repo)(resolveTree(repo, target));
    if (!args.afterDashes && !args.flag("quiet")) ui.note(`Updated ${plural(written, "path")} from ${source}`);
    return hookStatus;
  },
});
