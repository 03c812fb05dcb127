import { undo, undoOne } from "../../operations/undo.js";
import { defineCommand } from "../command.js";
import { DRY_RUN_OPTION, describeLimits, describeRestored, nameOf } from "../format/restored.js";
import { usageError } from "../options.js";

export const command = defineCommand({
  usage: ["undo [--step] [--dry-run]", "undo [--dry-run] <operation or step>"],
  example: "reel undo",
  options: { step: { help: "go back one step, such as one pick of a rebase" }, ...DRY_RUN_OPTION },
  async run({ repo, ui, invocation }, args) {
    const [id, extra] = args.words;
    if (extra !== undefined) throw usageError("only one operation can be named");
    if (id !== undefined && args.flag("step"))
      throw usageError(`--step takes no id; name the step instead, as in ${id}.1`);
    const dryRun = args.flag("dry-run");
    const call = { ...invocation, dryRun };
    const travel = await (id === undefined
      ? undo(repo, call, { oneStep: args.flag("step") })
      : undoOne(repo, call, id));
    ui.write(
      `${dryRun ? "Would undo" : "Undid"} ${nameOf(travel)}\n${describeRestored(travel.restored, dryRun)}${describeLimits(travel)}`,
    );
  },
});
