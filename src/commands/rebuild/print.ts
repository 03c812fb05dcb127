import { putBackOf } from "../../engine/api/convert.js";
import { rebuild } from "../../engine/operations/undo.js";
import { usageError } from "../../spec/parse.js";
import { defineCommand } from "../../terminal/command.js";
import { DRY_RUN_OPTION, describeRestored } from "../../terminal/log/restored.js";

export const command = defineCommand({
  summary: "Rewrite refs, HEAD and the index from the log",
  usage: ["rebuild [--dry-run]"],
  example: "reel rebuild",
  repository: "even-if-broken",
  options: DRY_RUN_OPTION,
  async run({ repo, ui, invocation }, args) {
    if (args.words.length > 0) throw usageError("rebuild takes no arguments");
    const dryRun = args.flag("dry-run");
    const restored = putBackOf(await rebuild(repo, { ...invocation, dryRun }));
    ui.write(
      `${dryRun ? "Would rebuild" : "Rebuilt"} the repository from its log\n${describeRestored(restored, dryRun)}`,
    );
  },
});
