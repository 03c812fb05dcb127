import { defineCommand } from "../../spec/command.js";
import { count, text, toggle } from "../../spec/options.js";
import { PROGRESS } from "../../spec/shared/progress.js";

export const spec = defineCommand({
  summary: "Copy a repository",
  usage: ["clone [<options>] [--] <url> [<directory>]"],
  example: "reel clone --depth 1 https://example.com/project.git",
  repository: "optional",
  options: {
    bare: toggle({ help: "make a repository with no work tree" }),
    branch: text({ short: "b", value: "name", help: "check out this branch or tag" }),
    depth: count({ value: "n", help: "fetch only so many commits; implies --single-branch" }),
    singleBranch: toggle({ help: "fetch and track one branch" }),
    noTags: toggle({ help: "fetch no tags, now or later" }),
    noCheckout: toggle({ short: "n", help: "write no files" }),
    origin: text({ short: "o", value: "name", help: "the remote's name, instead of origin" }),
    "no-local": {
      aliases: ["no-hardlinks"],
      help: "copy the objects of a repository on this machine, rather than link them",
    },
    quiet: { short: "q", help: "print only problems" },
    ...PROGRESS,
  },
});
