// The output of a merge, for `merge` and `pull`.
import { ReelError } from "../../errors.js";
import { parseBoolean } from "../../git/config/config.js";
import type { Arguments } from "../../spec/parse.js";
import type { Context } from "../command.js";
import { loudnessOf, type Style } from "./narration.js";

function editsByDefault({ environment, ui }: Context): boolean {
  const setting = environment.variables.GIT_MERGE_AUTOEDIT;
  const wanted =
    setting === undefined ? ui.isTerminal && ui.terminal.isInputTerminal?.() === true : parseBoolean(setting);
  if (wanted === undefined)
    throw new ReelError("bad-config", `Bad value '${setting}' in environment 'GIT_MERGE_AUTOEDIT'`);
  return wanted;
}

export function mergeStyleOf(context: Context, args: Arguments<string>): Style {
  const stat = args.given.findLast(({ name }) => name === "stat" || name === "n");
  return {
    ...loudnessOf(args),
    showsStat: () =>
      stat ? stat.name === "stat" && stat.value === true : context.repo.config.getBoolean("merge.stat") !== false,
    edit: args.flag("edit") ?? editsByDefault(context),
  };
}
