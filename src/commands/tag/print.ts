import { type ByteString, splitLines } from "../../bytes.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { type Arguments, usageError } from "../../spec/parse.js";
import { MESSAGE_OPTIONS } from "../../spec/shared/commits.js";
import { messageOf } from "../../terminal/arguments/message.js";
import { REF_QUERY_OPTIONS, refQueryOf } from "../../terminal/arguments/ref-query.js";
import { type Context, defineCommand } from "../../terminal/command.js";
import { type ListedTag, listTags } from "./run.js";

const OPTIONS = {
  annotate: { short: "a", help: "make a tag object, with a message" },
  sign: { short: "s", help: "make a signed tag; --no-sign overrides tag.gpgSign" },
  "local-user": { short: "u", value: "key", help: "make a tag signed with this key" },
  ...MESSAGE_OPTIONS,
  edit: { short: "e", help: "open the editor on the message" },
  cleanup: { value: "mode", help: "strip, whitespace or verbatim" },
  force: { short: "f", help: "move the tag if it exists" },
  delete: { short: "d", help: "delete tags" },
  list: { short: "l", help: "list the tags that match the patterns" },
  n: { short: "n", shortOnly: true, attached: "lines", help: "show so many lines of each message" },
  ...REF_QUERY_OPTIONS,
} as const;

export const command = defineCommand({
  summary: "Create, list or delete tags",
  usage: [
    "tag [-a | -s | -u <key>] [-f] [-m <message>] <name> [<object>]",
    "tag -d <name>...",
    "tag [-l] [-n[<lines>]] [<pattern>...]",
  ],
  example: "reel tag -a v1.0 -m 'First release'",
  options: OPTIONS,
  async run(context, args) {
    const { library, repo, ui } = context;
    const [name, target, extra] = args.words;
    const lists = args.last("list", "n", "points-at", "contains", "no-contains", "merged", "no-merged") !== undefined;
    const creates =
      args.last("annotate", "sign", "local-user", "message", "file", "edit", "cleanup", "force") !== undefined;
    if ([lists, creates, args.flag("delete")].filter(Boolean).length > 1)
      throw usageError("tag can create, list or delete, but only one at a time");
    if (args.flag("delete")) {
      const { deleted, refused } = await library.deleteTags(args.words);
      for (const { message } of refused) ui.note(`error: ${message}`);
      for (const { name, was } of deleted) ui.line(`Deleted tag '${name}' (was ${abbreviator(repo)(was)})`);
      return refused.length > 0 ? 1 : 0;
    }
    if (lists || (name === undefined && !creates)) return list(context, args);
    if (name === undefined || extra !== undefined) throw usageError("give a name, and at most one object");
    const was = await library.createTag(name, {
      target,
      annotate: args.flag("annotate"),
      message: messageOf(context, args),
      cleanup: args.value("cleanup"),
      sign: args.value("local-user") ?? args.flag("sign"),
      force: args.flag("force"),
      terminal: { edit: args.flag("edit") },
    });
    if (was) ui.line(`Updated tag '${name}' (was ${abbreviator(repo)(was)})`);
    return 0;
  },
});

async function list({ repo, ui }: Context, args: Arguments<keyof typeof OPTIONS>): Promise<number> {
  const tags = listTags(repo, refQueryOf(args, repo.config.getAll("tag.sort")));
  const lineCount = args.flag("n") ? (args.integer("n") ?? 1) : 0;
  const describe = ({ name, message }: ListedTag): ByteString => {
    const lines = splitLines(message().replace(/^-----BEGIN (?:PGP|SSH) SIGNATURE-----.*/ms, ""));
    return `${name.padEnd(15)} ${lines.slice(0, lineCount).join("\n    ")}`;
  };
  await ui.page(repo, "tag");
  await ui.stream(tags.map((tag) => `${lineCount > 0 ? describe(tag) : tag.name}\n`));
  return 0;
}
