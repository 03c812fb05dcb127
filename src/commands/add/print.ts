import { ReelError } from "../../errors.js";
import { defineCommand } from "../../terminal/command.js";

export const command = defineCommand({
  usage: ["add [<options>] [--] <path>..."],
  example: "reel add -A",
  options: {
    all: { short: "A", help: "stage every change, in the whole tree if no path is given" },
    update: { short: "u", help: "stage changes to tracked files only" },
    patch: { short: "p", help: "choose which hunks to stage" },
    "ignore-removal": { help: "leave deleted files in the index; also --no-all" },
    force: { short: "f", help: "add ignored files too" },
    "intent-to-add": { short: "N", help: "record only that the paths will be added" },
    sparse: { help: "stage paths outside the sparse checkout too" },
    chmod: { value: "(+|-)x", help: "set or clear the executable bit in the index" },
    "dry-run": { short: "n", help: "say what would be staged" },
    verbose: { short: "v", help: "say what is staged" },
  },
  async run(context, args) {
    const { ui } = context;
    if (args.flag("patch")) {
      for (const { name } of args.given) if (name !== "patch" && name !== "update") args.exclusive("patch", name);
      if (args.flag("all") === false)
        throw new ReelError("invalid-argument", "options '--patch' and '--no-all' cannot be used together");
      return (await import("../../terminal/hunks/choose.js")).stageHunks(context, args.words);
    }
    const { changes, ignored, outside } = await context.library.add(args.words, {
      all: args.flag("all"),
      update: args.flag("update"),
      ignoreRemoval: args.flag("ignore-removal"),
      force: args.flag("force"),
      sparse: args.flag("sparse"),
      intentToAdd: args.flag("intent-to-add"),
      chmod: args.value("chmod"),
      dryRun: args.flag("dry-run"),
    });
    if (args.words.length === 0 && !args.last("all", "update"))
      ui.note("Nothing specified, nothing added.\nhint: Maybe you wanted to say 'reel add .'?");
    if (args.last("dry-run", "verbose"))
      for (const { path, isRemoval } of changes) ui.line(`${isRemoval ? "remove" : "add"} '${path}'`);
    if (outside.length > 0) {
      throw new ReelError(
        "no-match",
        `These paths are outside the sparse checkout, and were not staged:\n${outside.join("\n")}`,
        { hint: "Pass --sparse to stage them.", exitCode: 1 },
      );
    }
    if (ignored.length === 0) return 0;
    throw new ReelError(
      "no-match",
      `The following paths are ignored by one of your .gitignore files:\n${ignored.join("\n")}`,
      {
        hint: "Use -f if you really want to add them.",
        exitCode: 1,
      },
    );
  },
});
