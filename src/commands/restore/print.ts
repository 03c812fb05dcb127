import type { ByteString } from "../../bytes.js";
import { restore } from "../../engine/checkout/restore.js";
import { usageError } from "../../spec/parse.js";
import { withListedPaths } from "../../terminal/arguments/listed-paths.js";
import { implement } from "../../terminal/command.js";
import { someOf } from "../../terminal/log/operations.js";
import { type PathStyle, pathStyle } from "../../terminal/text/paths.js";
import type { RestoredFile } from "./from-operation.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, typed, options) => {
  const args = withListedPaths(context, typed);
  const { repo, ui, invocation } = context;
  const { staged = false, worktree, source, overlay } = options;
  const time = args.value("at");
  if (time !== undefined) {
    const other = args.given.find(({ name }: { name: string }) => name !== "at" && !(name === "worktree" && worktree));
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
    for (const other of ["from-op", "overlay", "ours", "theirs", "merge", "conflict", "ignore-unmerged"])
      args.exclusive("patch", other);
    const places = (["index", "files"] as const).filter((place) =>
      place === "index" ? staged : (worktree ?? !staged),
    );
    if (places.length === 0) throw usageError("neither '--staged' nor '--worktree' is specified");
    const { restoreHunks } = await import("../../terminal/hunks/choose.js");
    return restoreHunks(context, { paths: args.words, source, places });
  }
  const id = args.value("from-op");
  if (id !== undefined) {
    for (const other of ["source", "ours", "theirs", "merge", "conflict", "ignore-unmerged"])
      args.exclusive("from-op", other);
    if (overlay === false) throw usageError("'--from-op' deletes no files, so it cannot have '--no-overlay'");
    const { restoreFromOperation } = await import("./from-operation.js");
    const files = await restoreFromOperation(repo, invocation, id, {
      paths: args.words,
      index: staged,
      files: worktree ?? true,
    });
    for (const line of describeFiles(files, id, pathStyle(repo, { relative: true }))) ui.line(line);
    return 0;
  }
  return (await restore(context, args.words, options)).hookStatus;
});

function describeSource({ source, operation }: RestoredFile, id: ByteString): ByteString {
  return {
    saved: `as saved by operation ${id}: the content that it overwrote or deleted`,
    written: `as just after operation ${id}, from what it wrote`,
    snapshot: `as just after operation ${id}, from its snapshot`,
    "saved-later": `as after operation ${id}, from what operation ${operation} saved`,
    index: `as just after operation ${id}, from the index of that time`,
  }[source];
}

/** A line for each source of content. Files that were right already are named only if all were. */
function describeFiles(files: readonly RestoredFile[], id: ByteString, quote: PathStyle): ByteString[] {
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
