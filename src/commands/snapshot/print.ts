import { usageError } from "../../spec/parse.js";
import { defineCommand } from "../../terminal/command.js";
import { plural } from "../../terminal/text/paths.js";

export const command = defineCommand({
  summary: "Record the edited and untracked files",
  usage: ["snapshot [-m <label>]"],
  example: "reel snapshot -m 'before the code generator'",
  options: {
    message: { short: "m", value: "label", help: "a label to know it by" },
    quiet: { short: "q", help: "print nothing" },
  },
  async run({ library, ui }, args) {
    if (args.words.length > 0) throw usageError("snapshot takes no paths");
    const { operation, fileCount } = await library.snapshot(args.value("message"));
    if (args.flag("quiet")) return;
    const what =
      fileCount === 0 ? "the files, which all match the index" : `${plural(fileCount, "changed or untracked file")}`;
    ui.line(`Operation ${operation} holds ${what}. 'reel rewind ${operation}' returns to this state.`);
  },
});
