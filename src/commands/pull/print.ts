import { defineCommand } from "../../terminal/command.js";
import { FETCH_OPTIONS, fetchOptionsOf } from "../../terminal/work/fetching.js";
import { MERGE_OPTIONS, mergeOptionsOf } from "../../terminal/work/merging.js";
import { reportStop } from "../../terminal/work/sequencing.js";
import { rebaseMode } from "./plan.js";

const OPTIONS = {
  rebase: {
    short: "r",
    attached: "true|false|merges|interactive",
    help: "rebase onto what is fetched; --no-rebase merges it",
  },
  ...MERGE_OPTIONS,
  ...FETCH_OPTIONS,
} as const;

export const command = defineCommand({
  summary: "Fetch, then merge or rebase",
  usage: ["pull [<options>] [<remote> [<branch>...]]"],
  example: "reel pull --rebase",
  options: OPTIONS,
  async run(context, args) {
    const asked = args.value("rebase") ?? args.flag("rebase");
    const mode = asked === undefined ? undefined : rebaseMode(context.repo, asked);
    const outcome = await context.library.pull(args.words[0], {
      ...fetchOptionsOf(args),
      ...mergeOptionsOf(context, args, { editsTodo: mode === "interactive" }),
      rebase: mode === "interactive" || mode,
    });
    return (await reportStop(context, outcome, "rebase")) || (outcome.status === "conflict" ? 1 : 0);
  },
});
