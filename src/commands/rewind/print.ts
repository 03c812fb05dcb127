import { usageError } from "../../spec/parse.js";
import { timeOf } from "../../terminal/arguments/time.js";
import { implement } from "../../terminal/command.js";
import { wrapNotes } from "../../terminal/log/restored.js";
import { describeRewind } from "../../terminal/log/reversal.js";
import { rewind } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args, { dryRun }) => {
  const { repo, ui } = context;
  const [target, extra] = [...args.words, timeOf(repo, args.value("before"))].filter((given) => given !== undefined);
  if (target === undefined || extra !== undefined) throw usageError("name one operation or step, or give --before");
  const rewound = await rewind(context, target, {});
  ui.write(wrapNotes(describeRewind(repo, rewound, dryRun), ui.terminal.stdout));
});
