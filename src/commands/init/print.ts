import { init } from "../../engine/init.js";
import { unsupported } from "../../errors.js";
import { usageError } from "../../spec/parse.js";
import { defineCommand } from "../../terminal/command.js";

export const command = defineCommand({
  summary: "Create a repository, or start the log in an existing one",
  usage: ["init [<options>] [<directory>]"],
  example: "reel init -b main",
  repository: "optional",
  options: {
    "initial-branch": { short: "b", value: "name", help: "the name of the first branch" },
    bare: { help: "create a repository with no work tree" },
    template: { value: "directory", help: "copy hooks and other files from here" },
    "object-format": { value: "hash", help: "only sha1" },
    quiet: { short: "q", help: "print nothing" },
  },
  async run({ environment, ui }, args) {
    const [directory, extra] = args.words;
    if (extra !== undefined) throw usageError("only one directory can be given");
    const format = args.value("object-format") ?? environment.variables.GIT_DEFAULT_HASH ?? "sha1";
    if (format !== "sha1") throw unsupported(`the object format '${format}'`);
    const options = {
      directory,
      bare: args.flag("bare"),
      initialBranch: args.value("initial-branch"),
      template: args.value("template"),
    };
    const { gitDir, existed } = await init(environment, options);
    if (args.flag("quiet")) return;
    ui.line(`${existed ? "Reinitialized existing" : "Initialized empty"} Git repository in ${gitDir}/`);
    if (existed) ui.note("hint: reel keeps a log of this repository. 'reel ops' lists it, and 'reel undo' goes back.");
    if (!options.bare) ui.note("hint: 'reel watch' lets undo bring back the edits that git or a script destroys, too.");
  },
});
