import { defineCall, defineCommand } from "../../spec/command.js";
import { flagless, toggle } from "../../spec/options.js";
import { REF_QUERY_OPTIONS } from "../../spec/shared/ref-query.js";
import { boolean, listOf, optional, orNull, word } from "../../validate.js";

const options = {
  list: { short: "l", help: "list the branches that match the patterns" },
  all: { short: "a", help: "list remote-tracking branches too" },
  remotes: { short: "r", help: "list or delete remote-tracking branches" },
  verbose: { short: "v", help: "show each branch's commit; twice, its upstream too" },
  ...REF_QUERY_OPTIONS,
  "show-current": { help: "print the current branch's name" },
  color: { attached: "when", help: "always, never or auto" },
  delete: { short: "d", help: "delete branches that are merged" },
  D: { short: "D", shortOnly: true, help: "delete branches, merged or not" },
  move: { short: "m", help: "rename a branch" },
  M: { short: "M", shortOnly: true, help: "rename it even if the new name is taken" },
  copy: { short: "c", help: "copy a branch" },
  C: { short: "C", shortOnly: true, help: "copy it even if the new name is taken" },
  force: toggle({ short: "f", help: "move, replace or delete a branch regardless" }),
  track: toggle({ short: "t", help: "make the start point the upstream; --no-track does not" }),
  "set-upstream-to": { short: "u", value: "upstream", help: "set a branch's upstream" },
  "unset-upstream": { help: "remove a branch's upstream" },
  quiet: { short: "q", help: "print only errors" },
} as const;

export const spec = defineCommand({
  summary: "List, create, rename or delete branches",
  usage: [
    "branch [-a | -r] [-v] [--sort=<key>] [--list <pattern>...]",
    "branch [-f] [--track] <name> [<start>]",
    "branch (-d | -D) [-r] <name>...",
    "branch (-m | -M | -c | -C) [<old>] <new>",
    "branch (-u <upstream> | --unset-upstream) [<name>]",
  ],
  example: "reel branch topic main",
  options,
});

const { force, track } = options;

export const CREATE_BRANCH = defineCall({
  operands: { name: word, start: optional(word) },
  options: { force, track },
  words: (flags, name, start) => ["branch", ...flags, name, ...(start ? [start] : [])],
  load: async () => (await import("./run.js")).createBranch,
});

export const DELETE_BRANCH = defineCall({
  operands: { name: word },
  options: { force },
  words: (_, name, { force }) => ["branch", force ? "-D" : "-d", name],
  load: async () => (await import("./run.js")).deleteBranch,
});

export const DELETE_BRANCHES = defineCall({
  operands: { names: listOf(word) },
  options: { force, remote: flagless<boolean>(boolean) },
  words: (_, names, { force, remote }) => ["branch", force ? "-D" : "-d", ...(remote ? ["-r"] : []), ...names],
  load: async () => (await import("./run.js")).deleteBranches,
});

export const RENAME_BRANCH = defineCall({
  operands: { from: optional(word), to: word },
  options: { force, copy: flagless<boolean>(boolean) },
  words: (flags, from, to, { copy }) => ["branch", copy ? "--copy" : "--move", ...flags, ...(from ? [from] : []), to],
  load: async () => (await import("./run.js")).renameBranch,
});

export const SET_UPSTREAM = defineCall({
  operands: { branch: optional(word), upstream: orNull(word) },
  words: (_, branch, upstream) => [
    "branch",
    upstream === null ? "--unset-upstream" : `--set-upstream-to=${upstream}`,
    ...(branch ? [branch] : []),
  ],
  load: async () => (await import("./run.js")).setUpstream,
});
