import type { ByteString } from "../../bytes.js";
import { usageError } from "../../spec/parse.js";
import { defineCommand } from "../../terminal/command.js";
import { someOf } from "../../terminal/log/operations.js";
import { type PathStyle, pathStyle } from "../../terminal/text/paths.js";
import type { BroughtBack } from "./from-operation.js";

export const command = defineCommand({
  summary: "Restore files or their index entries",
  usage: [
    "restore [<options>] [--] <path>...",
    "restore --from-op <operation or step> [--staged] [--] <path>...",
    "restore --at <time> [--] <path>...",
  ],
  example: "reel restore --staged --worktree src/",
  options: {
    source: {
      short: "s",
      value: "tree",
      help: "take the content from here instead of the index (or HEAD, with --staged)",
    },
    "from-op": { value: "operation", help: "take what this operation destroyed, or else the content just after it" },
    at: { value: "time", help: "take what the files held then, such as 5m or a time from 'reel versions'" },
    staged: { short: "S", help: "restore the index" },
    worktree: { short: "W", help: "restore the files (the default); edits are saved for undo" },
    patch: { short: "p", help: "choose which hunks to restore" },
    overlay: { help: "keep files that the source lacks" },
    ours: { short: "2", help: "in a conflict, take our side" },
    theirs: { short: "3", help: "in a conflict, take their side" },
    merge: { short: "m", help: "write the conflict markers of these paths again" },
    conflict: { value: "style", help: "the same, in the style merge, diff3 or zdiff3" },
    "ignore-unmerged": { help: "skip paths that are in conflict" },
  },
  async run(context, args) {
    const { library, repo, ui, invocation } = context;
    const [staged = false, worktree] = [args.flag("staged"), args.flag("worktree")];
    const time = args.value("at");
    if (time !== undefined) {
      const other = args.given.find(({ name }) => name !== "at" && !(name === "worktree" && worktree));
      if (other) throw usageError(`options '--at' and '--${other.name}' cannot be used together`);
      const [{ restoreAt }, { timeOf }] = [
        await import("../../engine/operations/versions.js"),
        await import("../../terminal/arguments/time.js"),
      ];
      const changed = await restoreAt(repo, invocation, timeOf(repo, time) ?? new Date(), args.words);
      const quote = pathStyle(repo, { relative: true });
      const names = changed.map((path) => quote(path));
      ui.line(names.length > 0 ? `Restored ${someOf(names)}.` : "Nothing to restore: the files are as they were then.");
      return 0;
    }
    if (args.flag("patch")) {
      for (const other of ["from-op", "overlay", "ours", "theirs", "merge", "conflict", "ignore-unmerged"] as const)
        args.exclusive("patch", other);
      const places = (["index", "files"] as const).filter((place) =>
        place === "index" ? staged : (worktree ?? !staged),
      );
      if (places.length === 0) throw usageError("neither '--staged' nor '--worktree' is specified");
      const { restoreHunks } = await import("../../terminal/hunks/choose.js");
      return restoreHunks(context, { paths: args.words, source: args.value("source"), places });
    }
    const id = args.value("from-op");
    if (id !== undefined) {
      for (const other of ["source", "ours", "theirs", "merge", "conflict", "ignore-unmerged"] as const)
        args.exclusive("from-op", other);
      if (args.flag("overlay") === false)
        throw usageError("'--from-op' deletes no files, so it cannot have '--no-overlay'");
      const { restoreFromOperation } = await import("./from-operation.js");
      const files = await restoreFromOperation(repo, invocation, id, {
        paths: args.words,
        index: staged,
        files: worktree ?? true,
      });
      for (const line of describeFiles(files, id, pathStyle(repo, { relative: true }))) ui.line(line);
      return 0;
    }
    const { hookStatus } = await library.restore(args.words, {
      source: args.value("source"),
      staged,
      worktree,
      overlay: args.flag("overlay"),
      side: args.last("ours", "theirs"),
      merge: args.flag("merge"),
      conflict: args.value("conflict"),
      ignoreUnmerged: args.flag("ignore-unmerged"),
    });
    return hookStatus;
  },
});

function describeSource({ source, operation }: BroughtBack, id: ByteString): ByteString {
  return {
    saved: `as saved by operation ${id}: the content that it overwrote or deleted`,
    written: `as just after operation ${id}, from what it wrote`,
    snapshot: `as just after operation ${id}, from its snapshot`,
    "saved-later": `as after operation ${id}, from what operation ${operation} saved`,
    index: `as just after operation ${id}, from the index of that time`,
  }[source];
}

/** A line for each source of content. Files that were right already are named only if all were. */
function describeFiles(files: readonly BroughtBack[], id: ByteString, quote: PathStyle): ByteString[] {
  const changed = files.filter(({ isChanged }) => isChanged);
  const groups = new Map<ByteString, ByteString[]>();
  for (const file of changed.length > 0 ? changed : files) {
    const source = describeSource(file, id);
    if (!groups.get(source)?.push(quote(file.path))) groups.set(source, [quote(file.path)]);
  }
  return [...groups].map(([source, names]) =>
    changed.length > 0
      ? `Restored ${someOf(names)} ${source}.`
      : `Nothing to restore: ${someOf(names)} ${names.length > 1 ? "are" : "is"} already ${source}.`,
  );
}
