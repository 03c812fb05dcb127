import { usageError } from "../../spec/parse.js";
import { implement } from "../../terminal/command.js";
import { plural } from "../../terminal/text/paths.js";
import { snapshot } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args) => {
  if (args.words.length > 0) throw usageError("snapshot takes no paths");
  const { operation, fileCount } = await snapshot(context, args.value("message"));
  if (args.flag("quiet")) return;
  const what =
    fileCount === 0 ? "the files, which all match the index" : `${plural(fileCount, "changed or untracked file")}`;
  context.ui.line(`Operation ${operation} holds ${what}. 'reel rewind ${operation}' returns to this state.`);
});
