import { defineCommand } from "../command.js";
import { FETCH_OPTIONS, runFetch } from "../fetching.js";

export const command = defineCommand({
  usage: ["fetch [<options>] [<remote> [<refspec>...]]", "fetch --all [<options>]"],
  example: "reel fetch --prune origin",
  options: {
    ...FETCH_OPTIONS,
    atomic: { help: "move no ref if any is refused" },
    "dry-run": { help: "say what would move; objects are still downloaded" },
  },
  async run({ invocation, ...context }, args) {
    const call = { ...context, invocation: { ...invocation, dryRun: args.flag("dry-run") } };
    return (await runFetch(call, args, { atomic: args.flag("atomic") })).code;
  },
});
