import { defineCommand } from "../command.js";
import { LOG_OPTIONS } from "../log-options.js";
import { LogPrinter } from "../log-output.js";
import { splitRevisionsAndPaths } from "../revisions-and-paths.js";

export const command = defineCommand({
  usage: ["log [<options>] [<revision-range>...] [[--] <path>...]"],
  example: "reel log --oneline --graph -5 main..topic",
  options: LOG_OPTIONS,
  async run(context, args): Promise<void> {
    const { revisions, paths } = splitRevisionsAndPaths(context.repo, args);
    await new LogPrinter(context, args, paths, "log").print({ revisions });
  },
});
