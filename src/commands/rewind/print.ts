import { usageError } from "../../spec/parse.js";
import { timeOf } from "../../terminal/arguments/time.js";
import { defineCommand } from "../../terminal/command.js";
import { DRY_RUN_OPTION, wrapNotes } from "../../terminal/log/restored.js";
import { describeRewind } from "../../terminal/log/reversal.js";

export const command = defineCommand({
  summary: "Go to the state just after an operation or step",
  usage: ["rewind [--dry-run] <operation or step>", "rewind [--dry-run] --before <time>"],
  example: "reel rewind --before '20 minutes ago'",
  options: {
    before: { value: "time", help: "go to the last operation before this time, and if watched, to the files of then" },
    ...DRY_RUN_OPTION,
  },
  async run({ library, repo, ui }, args) {
    const [target, extra] = [...args.words, timeOf(repo, args.value("before"))].filter((given) => given !== undefined);
    if (target === undefined || extra !== undefined) throw usageError("name one operation or step, or give --before");
    const dryRun = args.flag("dry-run");
    const rewound = await library.rewind(target, { dryRun });
    ui.write(wrapNotes(describeRewind(repo, rewound, dryRun), ui.terminal.stdout));
  },
});
