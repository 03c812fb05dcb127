import { unsupported } from "../../errors.js";
import { splitRevisionsAndPaths } from "../../terminal/arguments/revisions-and-paths.js";
import { type Context, implement } from "../../terminal/command.js";
import type { LogArguments } from "../../terminal/commits/log-options.js";
import { LogPrinter } from "../../terminal/commits/log-output.js";
import { spec } from "./spec.js";

async function show(context: Context, args: LogArguments): Promise<void> {
  const { revisions, paths } = splitRevisionsAndPaths(context.repo, args);
  await new LogPrinter(context, args, paths, "reflog").print({ revisions, source: "reflogs" });
}

export const command = implement(spec, {
  show,
  async ""(context, args) {
    const [first = ""] = args.operands;
    if (["expire", "delete", "exists"].includes(first))
      throw unsupported(`reflog ${first}`, `Use 'reel run -- git reflog ${first}' for this.`);
    await show(context, args);
  },
});
