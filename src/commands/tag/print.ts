import { type ByteString, splitLines } from "../../bytes.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { type Arguments, usageError } from "../../spec/parse.js";
import { messageOf } from "../../terminal/arguments/message.js";
import { refQueryOf } from "../../terminal/arguments/ref-query.js";
import { type Context, implement } from "../../terminal/command.js";
import { createTag, deleteTags, type ListedTag, listTags } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args, options) => {
  const { repo, ui } = context;
  const [name, target, extra] = args.words;
  const lists = args.last("list", "n", "points-at", "contains", "no-contains", "merged", "no-merged") !== undefined;
  const creates =
    args.last("message", "file", "edit") !== undefined || Object.values(options).some((value) => value !== false);
  if ([lists, creates, args.flag("delete")].filter(Boolean).length > 1)
    throw usageError("tag can create, list or delete, but only one at a time");
  if (args.flag("delete")) {
    const { deleted, refused } = await deleteTags(context, args.words);
    for (const { message } of refused) ui.note(`error: ${message}`);
    for (const { name, was } of deleted) ui.line(`Deleted tag '${name}' (was ${abbreviator(repo)(was)})`);
    return refused.length > 0 ? 1 : 0;
  }
  if (lists || (name === undefined && !creates)) return list(context, args);
  if (name === undefined || extra !== undefined) throw usageError("give a name, and at most one object");
  const message = messageOf(context, args);
  const was = await createTag(context, name, { ...options, target, message, terminal: { edit: args.flag("edit") } });
  if (was) ui.line(`Updated tag '${name}' (was ${abbreviator(repo)(was)})`);
  return 0;
});

async function list({ repo, ui }: Context, args: Arguments<string>): Promise<number> {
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
