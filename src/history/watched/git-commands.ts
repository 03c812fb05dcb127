// What a git command can change, judged by its words.
import type { ByteString } from "../../bytes.js";
import type { ProcessId } from "./processes.js";

/** A git command that has called the hook, with all its children. */
export interface GitCommand extends ProcessId {
  /** When it first called the hook, in milliseconds since 1970. */
  readonly time: number;
  /** As typed, from the command's name on, without credentials. */
  readonly words: readonly ByteString[];
  /** What ran it, such as `bash deploy.sh`. */
  readonly program: ByteString;
  /** The words of each of its processes that called the hook. An alias shows what it stands for only here. */
  readonly calls: readonly (readonly ByteString[])[];
}

/** What a command can do to the files. Each includes those before it. */
export enum Reach {
  /** It changes nothing that the log holds. */
  reads,
  /** It changes refs or the index, and no file. */
  noFiles,
  /** It makes files match the index. */
  indexedFiles,
  /** It also makes them match stored trees other than the index's. */
  storedContent,
  /** It can write anything. */
  anything,
}

const named = (names: string): Set<string> => new Set(names.split(" "));
const READS = named(
  "status diff diff-files diff-index diff-tree log show blame annotate grep describe ls-files ls-tree rev-parse rev-list " +
    "cat-file check-attr check-ignore shortlog for-each-ref show-ref archive format-patch range-diff fsck gc maintenance " +
    "repack prune pack-objects count-objects write-tree hash-object merge-tree name-rev verify-commit fast-export",
);
const NO_FILES = named("add stage commit update-index update-ref branch tag fetch push notes remote");
const INDEXED_FILES = named(
  "checkout switch reset rm mv merge cherry-pick revert read-tree checkout-index bisect clean stash restore rebase pull sparse-checkout",
);
const OPTIONS_WITH_VALUES = named("-C -c --git-dir --work-tree --namespace --exec-path --config-env --attr-source");

/** The words from the command's name on, or undefined if the process is not git. Options before the name may hold secrets. */
export function gitWords(argv: readonly ByteString[]): ByteString[] | undefined {
  const [, dashed] = /(?:^|\/)git(?:-([a-z][a-z-]*)|[-._\d][\w.]*)?$/.exec(argv[0] ?? "") ?? [undefined, null];
  if (dashed === null) return undefined;
  if (dashed !== undefined) return [dashed, ...argv.slice(1)];
  let at = 1;
  while (argv[at]?.startsWith("-")) at += OPTIONS_WITH_VALUES.has(argv[at] ?? "") ? 2 : 1;
  return argv.slice(at);
}

/** Git takes any start of a long option that is not ambiguous, and short ones run together. */
export function hasOption(words: readonly ByteString[], long: readonly string[], short = ""): boolean {
  const end = words.indexOf("--");
  return words.slice(1, end < 0 ? undefined : end).some((word) => {
    if (word.startsWith("--")) return long.some((name) => name.startsWith(word.slice(2).replace(/=.*/s, "")));
    return word.startsWith("-") && [...short].some((letter) => word.includes(letter));
  });
}

export function reachOf(words: readonly ByteString[]): Reach {
  const [name = "", subcommand = ""] = words;
  if (READS.has(name) || (name === "stash" && ["list", "show", "create"].includes(subcommand))) return Reach.reads;
  if (NO_FILES.has(name)) return Reach.noFiles;
  if (name === "reset" && !hasOption(words, ["hard", "merge", "keep"])) return Reach.noFiles;
  if (name === "restore" && hasOption(words, ["staged"], "S") && !hasOption(words, ["worktree"], "W"))
    return Reach.noFiles;
  if ((name === "rm" || name === "apply") && words.includes("--cached")) return Reach.noFiles;
  if (name === "read-tree" && !hasOption(words, [], "u")) return Reach.noFiles;
  const mixesContent = ["checkout", "switch", "restore", "stash"].includes(name);
  if (mixesContent && hasOption(words, ["patch"], "p")) return Reach.anything;
  if (name === "rebase" && hasOption(words, ["exec"], "x")) return Reach.anything;
  if (mixesContent && name !== "stash" && hasOption(words, ["merge", "conflict"], "m")) return Reach.anything;
  if (name === "stash" && ["pop", "apply", "branch"].includes(subcommand)) return Reach.storedContent;
  if (mixesContent && name !== "stash" && hasOption(words, ["source", "ours", "theirs"], "s23"))
    return Reach.storedContent;
  return INDEXED_FILES.has(name) || (name === "apply" && words.includes("--index"))
    ? Reach.indexedFiles
    : Reach.anything;
}

export function reachOfCommand({ calls }: GitCommand): Reach {
  return Math.max(...calls.map(reachOf));
}

export function removesUntracked({ calls }: GitCommand): boolean {
  // `stash --keep-index` removes a file whose deletion is staged.
  return calls.some(
    (words) =>
      ["clean", "mv"].includes(words[0] ?? "") || (words[0] === "stash" && hasOption(words, ["keep-index"], "k")),
  );
}

/** What commands leave in the reflogs besides their own names. Any that changes the index can pass for an `add`. */
const TRACES = new Map([
  ["switch", named("checkout")],
  ["bisect", named("checkout")],
  ["stash", named("reset checkout")],
  ["merge", named("reset stash commit")],
  ["cherry-pick", named("reset commit")],
  ["revert", named("reset commit")],
  ["rebase", named("reset stash commit checkout")],
  ["pull", named("reset stash fetch tag update-ref merge rebase")],
  ["fetch", named("tag update-ref")],
]);

/**
 * Whether `command` can have made an operation that was observed under that name. Some commands never call the hook, such
 * as `branch -D`, and in a script one of them can follow before the watcher has looked.
 */
export function canMake(command: GitCommand, observed: ByteString, dropsStash: boolean): boolean {
  if (dropsStash)
    return command.calls.some(([name, action = ""]) => name === "stash" && /^(?:pop|branch|drop|clear)$/.test(action));
  return (
    ["add", "changes"].includes(observed) ||
    command.calls.some((words) => {
      const [name = ""] = words;
      const isUnknown = !INDEXED_FILES.has(name) && reachOf(words) === Reach.anything;
      return (
        name === observed ||
        TRACES.get(name)?.has(observed) ||
        (isUnknown && !["branch", "tag", "push"].includes(observed))
      );
    })
  );
}
