import type { RebaseOptions } from "../../engine/api/options.js";
import { rebaseOutcomeOf } from "../../engine/api/sequences.js";
import { ReelError } from "../../errors.js";
import { usageError } from "../../spec/parse.js";
import { SIGNING_OPTIONS, signingOf } from "../../terminal/arguments/signing.js";
import { defineCommand } from "../../terminal/command.js";
import { listingConflicts } from "../../terminal/work/conflicts.js";
import { narrate } from "../../terminal/work/narration.js";
import { actionOf, emptyPolicy, RESUME_OPTIONS, reportStop } from "../../terminal/work/sequencing.js";
import { targetOf } from "../../terminal/work/switching.js";
import { resumeRebase } from "./resume.js";

function mergesOf(isOn: boolean | undefined, mode = "no-rebase-cousins"): RebaseOptions["merges"] {
  if (!isOn) return isOn === false ? "flatten" : undefined;
  if (!["rebase-cousins", "no-rebase-cousins"].includes(mode))
    throw new ReelError("invalid-argument", `Unknown mode: ${mode}`);
  return mode === "rebase-cousins" ? "keep-and-move-cousins" : "keep";
}

export const command = defineCommand({
  summary: "Replay commits on another base",
  usage: [
    "rebase [-i] [<options>] [--onto <base> | --keep-base] [<upstream> [<branch>]]",
    "rebase [-i] [<options>] [--onto <base>] --root [<branch>]",
    "rebase (--continue | --skip | --abort | --quit | --edit-todo)",
  ],
  example: "reel rebase -i --autosquash main",
  options: {
    onto: { value: "base", help: "put the commits here instead of on the upstream" },
    "keep-base": { help: "put them where the branch forked from the upstream" },
    root: { help: "rebase every commit, from the first" },
    "fork-point": { help: "leave out commits that the upstream once had" },
    interactive: { short: "i", help: "edit the list of commits first" },
    "rebase-merges": { short: "r", attached: "mode", help: "recreate merges; rebase-cousins moves side branches too" },
    "force-rebase": { short: "f", aliases: ["no-ff"], help: "make new commits even where the old ones would do" },
    autosquash: { help: "fold in fixup!, squash! and amend! commits" },
    autostash: { help: "set local changes aside, and apply them afterwards" },
    exec: { short: "x", value: "command", help: "run a command after each commit" },
    "reschedule-failed-exec": { help: "run a command that failed again on --continue" },
    "update-refs": { help: "move the other branches that point at rebased commits" },
    empty: { value: "drop|keep|stop", help: "what to do with a commit that becomes empty" },
    "keep-empty": { short: "k", help: "keep commits that are empty from the start (the default)" },
    "reapply-cherry-picks": { help: "replay even commits whose change is upstream already" },
    merge: { short: "m", help: "use merges to replay commits, as reel always does" },
    strategy: { short: "s", value: "name", help: "the merge strategy" },
    "strategy-option": { short: "X", value: "option", help: "an option for the merge strategy" },
    "ignore-whitespace": { help: "the same as -X ignore-space-change" },
    signoff: { help: "add a Signed-off-by line to each commit" },
    "committer-date-is-author-date": { help: "give each commit its author date as its committer date" },
    "reset-author-date": { aliases: ["ignore-date"], help: "give each commit the present time as its author date" },
    ...SIGNING_OPTIONS,
    "no-verify": { help: "skip the pre-rebase hook" },
    quiet: { short: "q", help: "print only problems" },
    ...RESUME_OPTIONS,
    "edit-todo": { help: "edit what remains of the list" },
  },
  async run(context, args) {
    const { library, repo, ui, invocation } = context;
    const narration = narrate(context, { isQuiet: args.flag("quiet"), editsTodo: args.flag("interactive") });
    const action = actionOf(args, "continue", "skip", "abort", "quit", "edit-todo");
    const listConflicts = listingConflicts(ui, (path) => `${path}: needs merge`);
    if (action === "edit-todo")
      return reportStop(context, await rebaseOutcomeOf(repo, await resumeRebase(repo, invocation, action, {}), {}));
    if (action)
      return reportStop(context, await library.resume(action, { of: "rebase", ...narration }).catch(listConflicts));

    const [upstream, branch, extra] = args.flag("root") ? [undefined, ...args.words] : args.words;
    if (extra !== undefined) throw usageError("too many arguments");
    const options: RebaseOptions = {
      branch,
      onto: args.value("onto"),
      root: args.flag("root"),
      keepBase: args.flag("keep-base"),
      forkPoint: args.flag("fork-point"),
      merges: mergesOf(args.flag("rebase-merges"), args.value("rebase-merges")),
      force: args.flag("force-rebase"),
      autosquash: args.flag("autosquash"),
      autostash: args.flag("autostash"),
      exec: args.values("exec"),
      rescheduleFailedExec: args.flag("reschedule-failed-exec"),
      updateRefs: args.flag("update-refs"),
      empty: emptyPolicy(args.value("empty")),
      keepEmpty: args.flag("keep-empty"),
      reapplyCherryPicks: args.flag("reapply-cherry-picks"),
      strategy: args.value("strategy"),
      strategyOptions: [
        ...args.values("strategy-option"),
        ...(args.flag("ignore-whitespace") ? ["ignore-space-change"] : []),
      ],
      signoff: args.flag("signoff"),
      committerDateIsAuthorDate: args.flag("committer-date-is-author-date"),
      resetAuthorDate: args.flag("reset-author-date"),
      sign: signingOf(args),
      noVerify: args.flag("no-verify"),
      ...narration,
    };
    return reportStop(context, await library.rebase(targetOf(upstream), options).catch(listConflicts));
  },
});
