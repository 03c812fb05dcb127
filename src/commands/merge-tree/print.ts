import { posix } from "node:path";
import type { ByteString } from "../../bytes.js";
import type { MergeMessage } from "../../merge/result.js";
import { usageError } from "../../spec/parse.js";
import { implement } from "../../terminal/command.js";
import { renameLimitWarning } from "../../terminal/diff/changes.js";
import { pathStyle } from "../../terminal/text/paths.js";
import { mergeTree } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async ({ repo, ui }, args, options) => {
  const [ours, theirs, extra] = args.words;
  if (ours === undefined || theirs === undefined || extra !== undefined) throw usageError("two commits are needed");
  const request = { ...options, ours, theirs };
  const { tree, isClean, conflicts, messages, neededLimit } = await mergeTree(repo, request, ui.monitor);

  const isRaw = args.flag("z");
  const end = isRaw ? "\0" : "\n";
  const quote = pathStyle(repo, { relative: true });
  ui.write(tree + end);
  for (const [path, stages] of conflicts) {
    const name = (isRaw ? rawRelative(repo.prefix, path) : quote(path)) + end;
    if (args.flag("name-only")) ui.write(name);
    else for (const { mode, oid, stage } of stages) ui.write(`${mode.toString(8)} ${oid} ${stage}\t${name}`);
  }
  if (args.flag("messages") ?? !isClean) {
    ui.write(end);
    for (const message of messages) ui.write(isRaw ? recordOf(message) : `${message.text}\n`);
    if (neededLimit !== undefined) repo.environment.warn(renameLimitWarning(neededLimit, "merge.renameLimit"));
  }
  return isClean ? 0 : 1;
});

function rawRelative(prefix: ByteString, path: ByteString): ByteString {
  return prefix === "" ? path : posix.relative(`/${prefix}`, `/${path}`) || "./";
}

function recordOf({ paths, kind, text }: MergeMessage): ByteString {
  return `${[paths.length, ...paths, kind, `${text}\n`].join("\0")}\0`;
}
