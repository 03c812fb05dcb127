import { defineCommand } from "../../spec/command.js";

export const spec = defineCommand({
  summary: "Show the commit that each line of a file came from",
  usage: ["blame [<options>] [<revision-range>] [--] <file>"],
  example: "reel blame -L 10,+20 src/main.c",
  options: {
    L: { short: "L", shortOnly: true, value: "range", help: "only these lines: start,end or :function" },
    porcelain: { short: "p", help: "a stable form for programs" },
    "line-porcelain": { help: "the same, with the commit described on every line" },
    w: { short: "w", shortOnly: true, help: "ignore changes of whitespace" },
    s: { short: "s", shortOnly: true, help: "leave out the author and date" },
    l: { short: "l", shortOnly: true, help: "show whole ids" },
    b: { short: "b", shortOnly: true, help: "leave the ids of boundary commits blank" },
    t: { short: "t", shortOnly: true, help: "show raw timestamps" },
    "show-email": { short: "e", help: "show the author's address instead of the name" },
    "show-name": { short: "f", help: "show the path that each line came from" },
    "show-number": { short: "n", help: "show the number that each line had then" },
    abbrev: { attached: "n", help: "show at least this many digits of an id" },
    date: { value: "format", help: "how to show dates" },
    root: { help: "do not mark root commits as boundaries" },
    "first-parent": { help: "follow only the first parent of a merge" },
    textconv: { help: "convert files as their diff driver says; --no-textconv does not" },
  },
});
