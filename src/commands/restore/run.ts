import type { ByteString } from "../../bytes.js";
import { entriesFor, type Versions } from "../../engine/checkout/checkout-tree.js";
import { pathspecOf, trackedPaths, unmatchedItems } from "../../engine/checkout/select.js";
import { runHook } from "../../engine/hooks.js";
import type { Remerger } from "../../engine/three-way/remerge.js";
import { ReelError } from "../../errors.js";
import { displacing } from "../../git/index/clashes.js";
import { EntryFlag } from "../../git/index/entry.js";
import { ZERO_OID } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import type { Pathspec } from "../../git/pathspec.js";
import type { GitRepo } from "../../git/repository.js";
import { resolveTree } from "../../git/revisions/resolve.js";
import { treeFiles } from "../../git/trees/changes.js";
import { isSameVersion } from "../../git/trees/tree.js";
import { type Invocation, transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";

interface RestoreOptions {
  readonly paths: readonly ByteString[];
  /** A revision to take the content from, instead of the index. */
  readonly source?: ByteString | undefined;
  readonly index: boolean;
  readonly files: boolean;
  /** Keep tracked paths that the source lacks, instead of removing them. */
  readonly overlay: boolean;
  /** For a path in conflict, the stage to take. */
  readonly side?: "ours" | "theirs" | undefined;
  readonly skipUnmerged?: boolean | undefined;
  /** For a path in conflict, write the conflict markers again; in this style, or else the configured one. */
  readonly remerge?: { readonly style: ByteString | undefined } | undefined;
}

/** Returns the number of files written, and the exit code of the post-checkout hook. */
export async function restore(
  repo: GitRepo,
  invocation: Invocation,
  options: RestoreOptions,
): Promise<{ written: number; hookCode: number }> {
  repo.requireWorkTree();
  const pathspec = pathspecOf(repo, options.paths);
  if (pathspec.isEmpty) throw new ReelError("bad-pathspec", "you must specify path(s) to restore");
  const remerged =
    options.remerge && (await import("../../engine/three-way/remerge.js")).remerger(repo, options.remerge.style);
  const written = await transact(repo, invocation, (tx) => {
    const versions =
      options.source === undefined
        ? fromIndex(tx, pathspec, options, remerged)
        : fromTree(tx, pathspec, options.source, options);
    if (options.index && options.source !== undefined) {
      const differing = [...versions].filter(([path, version]) => {
        const entry = tx.index.get(path);
        return !entry || entry.flags & EntryFlag.intentToAdd || !isSameVersion(entry, version);
      });
      tx.editIndex(displacing(tx.index, entriesFor(tx.index, new Map(differing))));
    }
    return options.files ? tx.writeFiles(versions).filter(({ after }) => after).length : 0;
  });
  const head = repo.refs.resolve("HEAD") ?? ZERO_OID;
  return { written, hookCode: await runHook(repo, "post-checkout", [head, head, "0"]) };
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
  { side, overlay, skipUnmerged }: RestoreOptions,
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
    else if (skipUnmerged) tx.repo.environment.warn(`path '${path}' is unmerged`);
    else
      problems.push(
        `path '${path}' ${side ? `does not have ${side === "ours" ? "our" : "their"} version` : "is unmerged"}`,
      );
  }
  if (problems.length > 0) throw new ReelError("unmerged", problems.join("\nerror: "), { exitCode: 1 });
  return versions;
}
