import { defineCall, defineSubcommands, MONITOR } from "../../spec/command.js";
import { choice, flagless, text, toggle } from "../../spec/options.js";
import { DIFF_OUTPUT_OPTIONS } from "../../spec/shared/diff.js";
import { LOG_OPTIONS } from "../../spec/shared/log.js";
import { PATHSPEC_OPTIONS } from "../../spec/shared/pathspec.js";
import { afterDashes } from "../../spec/words.js";
import { boolean, optional, someOf, withoutNul, word } from "../../validate.js";

const message = text({ short: "m", value: "message", help: "push, store: describe the stash" }, withoutNul);
const quiet = { short: "q", help: "print only errors and conflicts" };
const includeUntracked = { short: "u", help: "push, show: take untracked files too" };

const pushing = {
  message,
  paths: flagless<readonly string[]>(someOf(word)),
  untracked: choice({
    unignored: { long: "include-untracked", ...includeUntracked },
    all: { short: "a", help: "push: take untracked and ignored files too" },
  }),
  keepIndex: toggle({ short: "k", help: "push: leave what is staged in place" }),
  patch: { short: "p", help: "push: choose which hunks to take; show, list: the changed lines" },
  staged: toggle({ short: "S", help: "push: take only what is staged" }),
  quiet,
  ...PATHSPEC_OPTIONS,
  ...MONITOR,
};

const showing = {
  "include-untracked": includeUntracked,
  "only-untracked": { help: "show: only the untracked files" },
  ...DIFF_OUTPUT_OPTIONS,
  // -u and -a have their own meanings here.
  patch: { short: "p", help: "show: the changed lines; the options below are for show too" },
  text: { help: DIFF_OUTPUT_OPTIONS.text.help },
};

// `log` ignores these negations only because it was released doing so.
const listing = {
  ...LOG_OPTIONS,
  "word-diff-regex": { ...LOG_OPTIONS["word-diff-regex"], negation: "refused" },
  "color-words": { ...LOG_OPTIONS["color-words"], negation: "refused" },
  "find-renames": { ...LOG_OPTIONS["find-renames"], negation: "refused" },
  "find-copies": { ...LOG_OPTIONS["find-copies"], negation: "refused" },
} as const;

const applying = {
  pop: flagless<boolean>(boolean),
  index: toggle({ help: "apply, pop: stage again what was staged" }),
  quiet,
  ...MONITOR,
};

export const spec = defineSubcommands({
  summary: "Put local changes aside, and bring them back",
  example: "reel stash -u -m 'half a fix'",
  forms: {
    "": { usage: [], options: pushing },
    push: { usage: ["stash [push] [-p | -u | -a | -S] [-k] [-m <message>] [--] [<path>...]"], options: pushing },
    save: { usage: ["stash save [-u | -a | -S] [-k] [<message>]"], options: pushing },
    list: { usage: ["stash list [<log options>]"], options: listing },
    show: { usage: ["stash show [<diff options>] [-u] [<stash>]"], options: showing },
    apply: { usage: ["stash (apply | pop) [--index] [<stash>]"], options: applying },
    pop: { usage: [], options: applying },
    branch: { usage: ["stash branch <new-branch> [<stash>]"], options: {} },
    drop: { usage: ["stash drop [<stash>]"], options: { quiet } },
    clear: { usage: ["stash clear"], options: {} },
    create: { usage: ["stash create [<message>]"], options: {} },
    store: { usage: ["stash store [-m <message>] <commit>"], options: { message, quiet } },
  },
});

export const STASH = defineCall({
  options: pushing,
  words: (flags, { paths }) => ["stash", "push", ...flags, ...afterDashes(paths)],
  load: async () => (await import("./run.js")).push,
});

export const APPLY_STASH = defineCall({
  operands: { name: optional(word) },
  options: applying,
  words: (flags, name, { pop }) => ["stash", pop ? "pop" : "apply", flags, name ?? []].flat(),
  load: async () => (await import("./run.js")).apply,
});

export const DROP_STASH = defineCall({
  operands: { name: optional(word) },
  words: (_flags, name) => ["stash", "drop", name ?? []].flat(),
  load: async () => (await import("./run.js")).drop,
});
