// Restores paths from the index or a tree, for `restore` and `checkout`.
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { displacing } from "../../git/index/clashes.js";
import { EntryFlag } from "../../git/index/entry.js";
import { ZERO_OID } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import type { Pathspec } from "../../git/pathspec.js";
import { resolveTree } from "../../git/revisions/resolve.js";
import { treeFiles } from "../../git/trees/changes.js";
import { isSameVersion } from "../../git/trees/tree.js";
import { transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";
import type { RestoreOptions } from "../api/options.js";
import type { Restored } from "../api/results.js";
import type { Scope } from "../api/scope.js";
import { runHook } from "../hooks.js";
import type { Remerger } from "../three-way/remerge.js";
import { entriesFor, type Versions } from "./checkout-tree.js";
import { pathspecOf, trackedPaths, unmatchedItems } from "./select.js";

export async function restore(
  { repo, invocation }: Scope,
  paths: readonly ByteString[],
  options: RestoreOptions,
): Promise<Restored> {
  const { staged = false, worktree = !staged, source = staged ? "HEAD" : undefined, side, conflict } = options;
  if (!staged && !worktree) throw new ReelError("invalid-argument", "neither '--staged' nor '--worktree' is specified");
  if (side && source !== undefined)
    throw new ReelError("invalid-argument", `'--${side}' takes a side from the index, so it cannot have a source`);
  repo.requireWorkTree();
  const pathspec = pathspecOf(repo, paths);
  if (pathspec.isEmpty) throw new ReelError("bad-pathspec", "you must specify path(s) to restore");
  const remerged =
    options.merge || conflict !== undefined
      ? (await import("../three-way/remerge.js")).remerger(repo, conflict)
      : undefined;
  const written = await transact(repo, invocation, (tx) => {
    const versions =
      source === undefined ? fromIndex(tx, pathspec, options, remerged) : fromTree(tx, pathspec, source, options);
    if (staged && source !== undefined) {
      const differing = [...versions].filter(([path, version]) => {
        const entry = tx.index.get(path);
        return !entry || entry.flags & EntryFlag.intentToAdd || !isSameVersion(entry, version);
      });
      tx.editIndex(displacing(tx.index, entriesFor(tx.index, new Map(differing))));
    }
    return worktree ? tx.writeFiles(versions).filter(({ after }) => after).length : 0;
  });
  const head = repo.refs.resolve("HEAD") ?? ZERO_OID;
  return { written, hookStatus: await runHook(repo, "post-checkout", [head, head, "0"]) };
}

function requireMatches(pathspec: Pathspec, paths: Iterable<RepoPath>): void {
  const lines = unmatchedItems(pathspec, paths).map(
    ({ original }) => `pathspec '${original}' did not match any file(s) known to git`,
  );
  if (lines.length > 0) throw new ReelError("no-match", lines.join("\nerror: "), { exitCode: 1 });
}

function selectTracked({ index }: Transaction, pathspec: Pathspec): RepoPath[] {
  return trackedPaths(index, pathspec).filter((path) => !(index.flagsAt(index.find(path)) & EntryFlag.skipWorktree));
}

function fromTree(tx: Transaction, pathspec: Pathspec, source: ByteString, { overlay }: RestoreOptions): Versions {
  const versions: Versions = treeFiles(tx.repo.objects, resolveTree(tx.repo, source), pathspec);
  for (const path of overlay ? [] : selectTracked(tx, pathspec)) if (!versions.has(path)) versions.set(path, null);
  requireMatches(pathspec, versions.keys());
  return versions;
}

function fromIndex(
  tx: Transaction,
  pathspec: Pathspec,
  { side, overlay, ignoreUnmerged }: RestoreOptions,
  remerged: Remerger | undefined,
): Versions {
  const paths = selectTracked(tx, pathspec);
  requireMatches(pathspec, paths);
  const versions: Versions = new Map();
  const problems: ByteString[] = [];
  for (const path of paths) {
    const entry =
      tx.index.get(path) ?? (side ? tx.index.get(path, side === "ours" ? 2 : 3) : remerged?.(tx.index.stagesOf(path)));
    if (entry || (side && !overlay)) versions.set(path, entry ?? null);
    else if (ignoreUnmerged) tx.repo.environment.warn(`path '${path}' is unmerged`);
    else if (side) problems.push(`path '${path}' does not have ${side === "ours" ? "our" : "their"} version`);
    else problems.push(`path '${path}' is unmerged`);
  }
  if (problems.length > 0) throw new ReelError("unmerged", problems.join("\nerror: "), { exitCode: 1 });
  return versions;
}
