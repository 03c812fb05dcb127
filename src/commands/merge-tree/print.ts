import { posix } from "node:path";
import type { ByteString } from "../../bytes.js";
import type { MergeMessage } from "../../merge/result.js";
import { usageError } from "../../spec/parse.js";
import { defineCommand } from "../../terminal/command.js";
import { renameLimitWarning } from "../../terminal/diff/changes.js";
import { pathStyle } from "../../terminal/text/paths.js";
import { mergeTree } from "./run.js";

export const command = defineCommand({
  summary: "Merge two commits without touching the index or files",
  usage: ["merge-tree [--write-tree] [<options>] <ours> <theirs>"],
  example: "reel merge-tree --write-tree main topic",
  options: {
    "write-tree": { help: "store the merged tree and print its id; this is the only mode" },
    z: {
      short: "z",
      shortOnly: true,
      help: "end records with NUL, quote nothing, and give each message's paths and kind",
    },
    "name-only": { help: "list the paths in conflict without their stages" },
    messages: { help: "show what the merge has to say; the default if there are conflicts" },
    "allow-unrelated-histories": { help: "merge commits that have no common ancestor" },
    "merge-base": { value: "tree", help: "merge from this base; both sides may then be trees" },
    "strategy-option": { short: "X", value: "option", help: "pass an option to the merge, as in 'reel merge'" },
  },
  async run({ repo, ui }, args) {
    const [ours, theirs, extra] = args.words;
    if (ours === undefined || theirs === undefined || extra !== undefined) throw usageError("two commits are needed");
    const request = {
      ours,
      theirs,
      base: args.value("merge-base"),
      allowsUnrelated: args.flag("allow-unrelated-histories"),
      strategyOptions: args.values("strategy-option"),
    };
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
  },
});

function rawRelative(prefix: ByteString, path: ByteString): ByteString {
  return prefix === "" ? path : posix.relative(`/${prefix}`, `/${path}`) || "./";
}

function recordOf({ paths, kind, text }: MergeMessage): ByteString {
  return `${[paths.length, ...paths, kind, `${text}\n`].join("\0")}\0`;
}
