import { ReelError } from "../../errors.js";
import { implement } from "../../terminal/command.js";
import { pathStyle } from "../../terminal/text/paths.js";
import { clean } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args, options) => {
  const { repo, ui } = context;
  args.exclusive("x", "X");
  const { dryRun } = options;
  if (!dryRun && !args.flag("force") && repo.config.getBoolean("clean.requireForce") !== false) {
    throw new ReelError(
      "invalid-argument",
      "clean.requireForce is true and neither -n nor -f was given; refusing to clean",
    );
  }
  const removed = await clean(context, args.words, options);
  const show = pathStyle(repo, { relative: true });
  for (const path of args.flag("quiet") ? [] : removed)
    ui.line(`${dryRun ? "Would remove" : "Removing"} ${show(path)}`);
});
