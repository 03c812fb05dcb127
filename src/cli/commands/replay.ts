import { hasCode, ReelError } from "../../errors.js";
import { replay } from "../../history/replay.js";
import { defineCommand } from "../command.js";
import { describeEvent } from "../format/operations.js";
import { plural } from "../format/paths.js";
import { usageError } from "../options.js";

export const command = defineCommand({
  usage: ["replay [--strict]"],
  example: "reel replay --strict",
  repository: "even-if-broken",
  options: { strict: { help: "also fail if the disk has changes that the log has not seen" } },
  async run({ repo, ui }, args) {
    if (args.words.length > 0) throw usageError("replay takes no arguments");
    const report = await replay(repo, ui.monitor).catch((error: unknown) => {
      throw hasCode(error, "damaged-log")
        ? new ReelError(error.code, error.rawMessage, { hint: error.hint, exitCode: 1 })
        : error;
    });
    const { operations, steps, events, checkpoints, hash, unrecorded } = report;
    if (steps === 0) {
      ui.line("The log is empty.");
      return 0;
    }
    const counts = [
      plural(operations, "operation"),
      plural(steps, "step"),
      plural(events, "event"),
      plural(checkpoints, "checkpoint"),
    ];
    ui.line(`The log is sound: ${counts.join(", ")}.\nNewest hash: ${hash}`);
    ui.line(unrecorded.length === 0 ? "The repository matches it." : "Changes on disk that the log has not seen:");
    for (const event of unrecorded) ui.line(`  ${describeEvent(event)}`);
    return unrecorded.length > 0 && args.flag("strict") ? 1 : 0;
  },
});
