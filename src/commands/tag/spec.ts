import type { Message } from "../../engine/api/options.js";
import { defineCall, defineCommand } from "../../spec/command.js";
import { custom, flagless, text, toggle } from "../../spec/options.js";
import { isMessage, MESSAGE_OPTIONS, sign } from "../../spec/shared/commits.js";
import { REF_QUERY_OPTIONS } from "../../spec/shared/ref-query.js";
import { messageFlag } from "../../spec/words.js";
import { listOf, word } from "../../validate.js";

const options = {
  annotate: toggle({ short: "a", help: "make a tag object, with a message" }),
  sign: custom<string | boolean>(
    {
      sign: { short: "s", help: "make a signed tag; --no-sign overrides tag.gpgSign" },
      "local-user": { short: "u", value: "key", help: "make a tag signed with this key" },
    },
    {
      read: (args) => args.value("local-user") ?? args.flag("sign"),
      write: (key) => [key === true ? "--sign" : key === false ? "--no-sign" : `--local-user=${key}`],
      check: sign.check,
    },
  ),
  ...MESSAGE_OPTIONS,
  edit: { short: "e", help: "open the editor on the message" },
  cleanup: text({ value: "mode", help: "strip, whitespace or verbatim" }),
  force: toggle({ short: "f", help: "move the tag if it exists" }),
  delete: { short: "d", help: "delete tags" },
  list: { short: "l", help: "list the tags that match the patterns" },
  n: { short: "n", shortOnly: true, attached: "lines", help: "show so many lines of each message" },
  ...REF_QUERY_OPTIONS,
} as const;

export const spec = defineCommand({
  summary: "Create, list or delete tags",
  usage: [
    "tag [-a | -s | -u <key>] [-f] [-m <message>] <name> [<object>]",
    "tag -d <name>...",
    "tag [-l] [-n[<lines>]] [<pattern>...]",
  ],
  example: "reel tag -a v1.0 -m 'First release'",
  options,
});

export const CREATE_TAG = defineCall({
  operands: { name: word },
  options: {
    ...options,
    target: flagless<string>(word),
    message: flagless<Message>(isMessage, messageFlag),
  },
  words: (flags, name, { target }) => ["tag", ...flags, name, ...(target ? [target] : [])],
  load: async () => (await import("./run.js")).createTag,
});

export const DELETE_TAGS = defineCall({
  operands: { names: listOf(word) },
  words: (_, names) => ["tag", "-d", ...names],
  load: async () => (await import("./run.js")).deleteTags,
});
