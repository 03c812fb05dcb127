import { ReelError } from "../../errors.js";
import { withListedPaths } from "../../terminal/arguments/listed-paths.js";
import { implement } from "../../terminal/command.js";
import { addInMode } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, typed, options) => {
  const args = withListedPaths(context, typed);
  const modes = {
    renormalize: args.flag("renormalize"),
    refresh: args.flag("refresh"),
    ignoreMissing: args.flag("ignore-missing"),
  };
  const { ui } = context;
  if (args.flag("patch")) {
    args.alone("patch", "update");
    if (options.all === false)
      throw new ReelError("invalid-argument", "options '--patch' and '--no-all' cannot be used together");
    return (await import("../../terminal/hunks/choose.js")).stageHunks(context, args.words);
  }
  const { changes, ignored, outside } = await addInMode(context, args.words, options, modes);
  const advises = (name: string): boolean => context.repo.config.getBoolean(`advice.${name}`) !== false;
  if (args.words.length === 0 && !options.all && !options.update && !modes.renormalize) {
    ui.note("Nothing specified, nothing added.");
    if (advises("addEmptyPathspec")) ui.note("hint: Maybe you wanted to say 'reel add .'?");
  }
  if (options.dryRun || args.flag("verbose"))
    for (const { path, isRemoval } of changes) ui.line(`${isRemoval ? "remove" : "add"} '${path}'`);
  if (outside.length > 0) {
    throw new ReelError(
      "no-match",
      `These paths are outside the sparse checkout, and were not staged:\n${outside.join("\n")}`,
      { hint: advises("updateSparsePath") ? "Pass --sparse to stage them." : undefined, exitCode: 1 },
    );
  }
  if (ignored.length === 0) return 0;
  throw new ReelError(
    "no-match",
    `The following paths are ignored by one of your .gitignore files:\n${ignored.join("\n")}`,
    {
      hint: advises("addIgnoredFile") ? "Use -f if you really want to add them." : undefined,
      exitCode: 1,
    },
  );
});
