import { init } from "../../engine/init.js";
import { unsupported } from "../../errors.js";
import { usageError } from "../../spec/parse.js";
import { implement } from "../../terminal/command.js";
import { spec } from "./spec.js";

export const command = implement(spec, async ({ environment, ui }, args, options) => {
  const [directory, extra] = args.words;
  if (extra !== undefined) throw usageError("only one directory can be given");
  const format = args.value("object-format") ?? environment.variables.GIT_DEFAULT_HASH ?? "sha1";
  if (format !== "sha1") throw unsupported(`the object format '${format}'`);
  const { gitDir, existed } = await init(environment, { ...options, directory });
  if (args.flag("quiet")) return;
  ui.line(`${existed ? "Reinitialized existing" : "Initialized empty"} Git repository in ${gitDir}/`);
  if (existed) ui.note("hint: reel keeps a log of this repository. 'reel ops' lists it, and 'reel undo' goes back.");
  if (!options.bare) ui.note("hint: 'reel watch' lets undo bring back the edits that git or a script destroys, too.");
});
