import { defineCommand } from "../../terminal/command.js";
import { FETCH_OPTIONS, fetchOptionsOf } from "../../terminal/work/fetching.js";
import { loudnessOf, narrate } from "../../terminal/work/narration.js";

export const command = defineCommand({
  summary: "Get commits and refs from a remote",
  usage: ["fetch [<options>] [<remote> [<refspec>...]]", "fetch --all [<options>]"],
  example: "reel fetch --prune origin",
  options: {
    ...FETCH_OPTIONS,
    atomic: { help: "move no ref if any is refused" },
    "dry-run": { help: "say what would move; objects are still downloaded" },
  },
  async run(context, args) {
    const updates = await context.library.fetch(args.words[0] ?? null, {
      ...fetchOptionsOf(args),
      atomic: args.flag("atomic"),
      dryRun: args.flag("dry-run"),
      ...narrate(context, loudnessOf(args)),
    });
    return updates.some(({ refusal }) => refusal !== null) ? 1 : 0;
  },
});
