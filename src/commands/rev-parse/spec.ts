import { defineCall, defineCommand } from "../../spec/command.js";
import { word } from "../../validate.js";

export const options = {
  verify: { help: "demand exactly one revision" },
  quiet: { short: "q", help: "with --verify, fail without a message" },
  short: { attached: "n", help: "like --verify, and shorten the id" },
  "abbrev-ref": { attached: "mode", help: "show short names of refs: strict or loose" },
  "symbolic-full-name": { help: "show full names of refs" },
  // Each of the rest prints its answer where it stands, so a negation has nothing to cancel.
  all: { help: "every ref", negation: "ignored" },
  branches: { attached: "pattern", help: "every branch", negation: "ignored" },
  tags: { attached: "pattern", help: "every tag", negation: "ignored" },
  remotes: { attached: "pattern", help: "every remote-tracking branch", negation: "ignored" },
  "git-dir": { help: "the Git directory", negation: "ignored" },
  "absolute-git-dir": { help: "the Git directory, as an absolute path", negation: "ignored" },
  "git-common-dir": { help: "the directory that all worktrees share", negation: "ignored" },
  "git-path": { value: "path", help: "where this file of the Git directory is", negation: "ignored" },
  "show-toplevel": { help: "the top of the work tree", negation: "ignored" },
  "show-prefix": { help: "the way from the top to here", negation: "ignored" },
  "show-cdup": { help: "the way from here to the top", negation: "ignored" },
  "is-inside-work-tree": { help: "true or false", negation: "ignored" },
  "is-inside-git-dir": { help: "true or false", negation: "ignored" },
  "is-bare-repository": { help: "true or false", negation: "ignored" },
  "is-shallow-repository": { help: "true or false", negation: "ignored" },
} as const;

export const spec = defineCommand({
  summary: "Turn revisions into ids, and locate the repository",
  usage: ["rev-parse [<options>] [<revision>...] [--] [<path>...]"],
  example: "reel rev-parse --abbrev-ref HEAD",
  options,
});

export const RESOLVE = defineCall({
  operands: { revision: word },
  load: async () => (await import("./run.js")).resolve,
});

export const TREE_OF = defineCall({
  operands: { revision: word },
  load: async () => (await import("./run.js")).treeOf,
});
