import { unsupported } from "../../errors.js";
import { splitRevisionsAndPaths } from "../../terminal/arguments/revisions-and-paths.js";
import { defineCommand } from "../../terminal/command.js";
import { LOG_OPTIONS } from "../../terminal/commits/log-options.js";
import { LogPrinter } from "../../terminal/commits/log-output.js";

export const command = defineCommand({
  summary: "Show where a ref has been",
  usage: ["reflog [show] [<log-options>] [<ref>]"],
  example: "reel reflog -5 --date=relative main",
  options: LOG_OPTIONS,
  async run(context, args): Promise<void> {
    const [first = ""] = args.operands;
    if (["expire", "delete", "exists"].includes(first))
      throw unsupported(`reflog ${first}`, `Use 'reel run -- git reflog ${first}' for this.`);
    const operands = args.operands.slice(first === "show" ? 1 : 0);
    const { revisions, paths } = splitRevisionsAndPaths(context.repo, { operands, afterDashes: args.afterDashes });
    await new LogPrinter(context, args, paths, "reflog").print({ revisions, source: "reflogs" });
  },
});
