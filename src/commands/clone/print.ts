import { usageError } from "../../spec/parse.js";
import { defineCommand } from "../../terminal/command.js";
import { remoteMessages } from "../../terminal/work/narration.js";
import { clone } from "./run.js";

export const command = defineCommand({
  summary: "Copy a repository",
  usage: ["clone [<options>] [--] <url> [<directory>]"],
  example: "reel clone --depth 1 https://example.com/project.git",
  repository: "optional",
  options: {
    bare: { help: "make a repository with no work tree" },
    branch: { short: "b", value: "name", help: "check out this branch or tag" },
    depth: { value: "n", help: "fetch only so many commits; implies --single-branch" },
    "single-branch": { help: "fetch and track one branch" },
    "no-tags": { help: "fetch no tags, now or later" },
    "no-checkout": { short: "n", help: "write no files" },
    origin: { short: "o", value: "name", help: "the remote's name, instead of origin" },
    "no-local": {
      aliases: ["no-hardlinks"],
      help: "copy the objects of a repository on this machine, rather than link them",
    },
    quiet: { short: "q", help: "print only problems" },
  },
  async run({ environment, ui, invocation }, args) {
    const [url, directory, extra] = args.words;
    if (url === undefined || extra !== undefined)
      throw usageError("give a repository to clone, and at most one directory");
    const [bare, quiet] = [args.flag("bare"), args.flag("quiet")];
    await clone(environment, quiet ? { ...invocation, monitor: {} } : invocation, {
      url,
      directory,
      bare,
      branch: args.value("branch"),
      depth: args.integer("depth"),
      singleBranch: args.flag("single-branch"),
      noTags: args.flag("no-tags"),
      noCheckout: args.flag("no-checkout"),
      origin: args.value("origin"),
      link: !args.flag("no-local"),
      onMessage: remoteMessages({ ui }),
      onStart: (name) => quiet || ui.note(`Cloning into ${bare ? "bare repository " : ""}'${name}'...`),
    });
  },
});
