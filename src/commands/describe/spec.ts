import { defineCommand } from "../../spec/command.js";

export const spec = defineCommand({
  summary: "Name a commit after the nearest tag",
  usage: ["describe [<options>] [<commit>...]", "describe [<options>] --dirty[=<mark>]", "describe <blob>"],
  example: "reel describe --tags --always --dirty",
  options: {
    tags: { help: "use any tag, not only annotated ones" },
    all: { help: "use any ref" },
    long: { help: "show the distance and id even for a tagged commit" },
    abbrev: { attached: "n", help: "show at least this many digits of the id; with 0, only the tag" },
    always: { help: "fall back on the id" },
    dirty: { attached: "mark", help: "append this, or -dirty, if tracked files have changed" },
    "exact-match": { help: "accept only a tag on the commit itself" },
    match: { value: "pattern", help: "use only tags that match" },
    exclude: { value: "pattern", help: "do not use tags that match" },
    "first-parent": { help: "follow only the first parent of a merge" },
    candidates: { value: "n", help: "weigh this many of the latest tags, instead of 10" },
  },
});
