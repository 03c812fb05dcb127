import type { ByteString } from "../../bytes.js";
import { clean as cleanFiles } from "../../commands/clean/run.js";
import { move as moveFiles } from "../../commands/mv/run.js";
import { restore as restoreFiles } from "../../commands/restore/run.js";
import { remove as removeFiles } from "../../commands/rm/run.js";
import type { CleanOptions, MoveOptions, RemoveOptions, RestoreOptions } from "../../engine/api/options.js";
import type { Move, Restored } from "../../engine/api/results.js";
import { ReelError } from "../../errors.js";
import { flagsOf, operandsOf } from "../command-line.js";
import type { Scope } from "../legacy.js";

export function remove(
  { repo, invocation }: Scope,
  paths: readonly ByteString[],
  options: RemoveOptions,
): Promise<ByteString[]> {
  const call = invocation(["rm", ...flagsOf(options), ...operandsOf(paths)], options);
  return removeFiles(repo, call, { ...options, paths, ignoreUnmatched: options.ignoreUnmatch });
}

export async function move(
  { repo, invocation }: Scope,
  sources: readonly ByteString[],
  destination: ByteString,
  options: MoveOptions,
): Promise<Move[]> {
  const words = ["mv", ...flagsOf(options, { skipErrors: "-k" }), ...operandsOf([...sources, destination])];
  const moves = await moveFiles(repo, invocation(words, options), { ...options, sources, destination });
  return moves.map(([from, to]) => ({ from, to }));
}

export function clean(
  { repo, invocation }: Scope,
  paths: readonly ByteString[] = [],
  options: CleanOptions = {},
): Promise<ByteString[]> {
  const flags = flagsOf(options, {
    directories: "-d",
    ignored: (fate) => ({ keep: [], remove: ["-x"], only: ["-X"] })[fate],
  });
  return cleanFiles(repo, invocation(["clean", "-f", ...flags, ...operandsOf(paths)], options), { ...options, paths });
}

export async function restore(
  { repo, invocation }: Scope,
  paths: readonly ByteString[],
  options: RestoreOptions,
): Promise<Restored> {
  const { staged = false, worktree = !staged, source = staged ? "HEAD" : undefined, side, conflict } = options;
  const call = invocation(
    ["restore", ...flagsOf(options, { side: (name) => [`--${name}`] }), ...operandsOf(paths)],
    options,
  );
  if (!staged && !worktree) throw new ReelError("invalid-argument", "neither '--staged' nor '--worktree' is specified");
  const remerges = options.merge || conflict !== undefined;
  if (side && source !== undefined)
    throw new ReelError("invalid-argument", `'--${side}' takes a side from the index, so it cannot have a source`);
  const { written, hookCode } = await restoreFiles(repo, call, {
    paths,
    source,
    index: staged,
    files: worktree,
    overlay: options.overlay ?? false,
    side,
    remerge: remerges ? { style: conflict } : undefined,
    skipUnmerged: options.ignoreUnmerged,
  });
  return { written, hookStatus: hookCode };
}
