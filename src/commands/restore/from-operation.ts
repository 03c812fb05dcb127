// Bringing single files back from the log.
import type { ByteString } from "../../bytes.js";
import { entriesFor } from "../../engine/checkout/checkout-tree.js";
import { pathspecOf, unmatchedItems } from "../../engine/checkout/select.js";
import { writeEnds, writesIn } from "../../engine/operations/content.js";
import { pointAt } from "../../engine/operations/diff.js";
import { findPosition } from "../../engine/operations/find.js";
import { hasCode, ReelError } from "../../errors.js";
import { displacing } from "../../git/index/clashes.js";
import type { RepoPath } from "../../git/paths.js";
import type { Pathspec } from "../../git/pathspec.js";
import type { GitRepo } from "../../git/repository.js";
import { treeChanges, treeFiles } from "../../git/trees/changes.js";
import { isRegular, Mode, type Version } from "../../git/trees/tree.js";
import type { History } from "../../history/history.js";
import { withoutExpired } from "../../history/keep/expiry.js";
import { type Invocation, transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";
import type { FileContent } from "../../worktree/write/file-plan.js";

interface FoundFile {
  readonly content: FileContent;
  /** "saved" is what the operation itself replaced. The others are ways to know what the file held after it. */
  readonly source: "saved" | "written" | "snapshot" | "saved-later" | "index";
  /** The operation that holds the content. */
  readonly operation: number;
}

export interface RestoredFile extends FoundFile {
  readonly path: RepoPath;
  /** False if the file held this already. */
  readonly isChanged: boolean;
}

/** Null for a file that is known not to have been there. */
type Findings = Map<RepoPath, FoundFile | null>;

class PurgedError extends ReelError {
  constructor(what: ByteString, cause: ByteString) {
    super("missing-object", `the content of ${what} has been purged: ${cause}`, { hint: "Nothing was changed." });
  }
}

async function findFiles(history: History, id: ByteString, pathspec: Pathspec): Promise<Map<RepoPath, FoundFile>> {
  const { repo, log } = history;
  const { operation, position, isStep } = await findPosition(history, id);
  const { state, snapshot } = await pointAt(history, id, pathspec);
  const own = withoutExpired(repo, operation.steps.slice(isStep ? position.step - 1 : 0, position.step));
  const later = withoutExpired(repo, await log.steps(position));

  // From the weakest evidence to the strongest.
  const found: Findings = new Map();
  const note = (files: Iterable<readonly [RepoPath, FileContent | null]>, source: FoundFile["source"]): void => {
    for (const [path, content] of files) found.set(path, content && { content, source, operation: operation.id });
  };
  note(treeFiles(repo.objects, state.index.tree, pathspec), "index");
  for (const [path, { first }] of writeEnds(repo.objects, later, pathspec)) {
    if (first?.content) found.set(path, { ...first, content: first.content, source: "saved-later" });
  }
  if (snapshot) note([...treeFiles(repo.objects, snapshot.tree, pathspec), ...snapshot.files], "snapshot");
  for (const { path, before, after } of writesIn(
    repo.objects,
    own.flatMap(({ events }) => events),
    pathspec,
  )) {
    note([[path, before ?? after]], before ? "saved" : "written");
  }
  const files = new Map(
    [...found].flatMap(([path, file]) => (file && file.content.mode !== Mode.gitlink ? [[path, file] as const] : [])),
  );

  const [unmatched] = unmatchedItems(pathspec, files.keys());
  if (!unmatched && files.size > 0) return files;
  const name = unmatched?.original ?? "these paths";
  const expiry = later.find(({ events }) =>
    events.some(
      (event) =>
        event.type === "ContentExpired" &&
        event.upTo >= operation.id &&
        event.paths.some((path) => pathspec.matches(path.replace(/^:(?:\(top\)|\/)/, ""))),
    ),
  );
  if (expiry) throw new PurgedError(`'${name}'`, `operation ${expiry.operation} released it`);
  throw new ReelError("no-match", `the log never saw '${name}' at operation ${id}`, {
    hint: "Nothing was changed. 'reel ops --path <path>' lists the operations that did see a path, if any.",
    exitCode: 1,
  });
}

/** Content that was saved byte for byte goes through the same conversions as in `add`. */
function asStaged({ repo, workTree }: Transaction, path: RepoPath, { mode, oid, isRaw }: FileContent): Version {
  if (!isRaw || !isRegular(mode) || workTree.converter.isVerbatim(path)) return { mode, oid };
  const indexed = workTree.index.get(path);
  const indexedContent = (): Buffer | undefined => indexed && repo.objects.readAs(indexed.oid, "blob");
  const data = workTree.converter.toRepository(path, repo.objects.readAs(oid, "blob"), indexedContent, {
    storing: true,
  });
  return { mode, oid: repo.objects.write("blob", data) };
}

/** Gives files the content that they had just after an operation, or that it destroyed. It deletes none. */
export function restoreFromOperation(
  repo: GitRepo,
  invocation: Invocation,
  id: ByteString,
  options: { readonly paths: readonly ByteString[]; readonly index: boolean; readonly files: boolean },
): Promise<RestoredFile[]> {
  repo.requireWorkTree();
  const pathspec = pathspecOf(repo, options.paths);
  if (pathspec.isEmpty) throw new ReelError("bad-pathspec", "you must specify path(s) to restore");
  return transact(repo, invocation, async (tx) => {
    const found = await findFiles(tx.history, id, pathspec).catch((error: unknown) => {
      throw hasCode(error, "missing-object") && !(error instanceof PurgedError)
        ? new PurgedError(`operation ${id}`, error.rawMessage)
        : error;
    });
    const contents = new Map([...found].map(([path, { content }]) => [path, content]));
    for (const [path, { oid }] of contents)
      if (!repo.objects.has(oid)) throw new PurgedError(`'${path}'`, `object ${oid} is missing`);
    const changed = new Set<RepoPath>();
    if (options.index) {
      const versions = new Map([...contents].map(([path, content]) => [path, asStaged(tx, path, content)]));
      const { tree } = tx.state.index;
      tx.editIndex(displacing(tx.index, entriesFor(tx.index, versions)));
      for (const { path } of treeChanges(repo.objects, tree, tx.state.index.tree)) changed.add(path);
    }
    if (options.files) for (const { path } of tx.writeFiles(contents)) changed.add(path);
    return [...found].map(([path, file]) => ({ ...file, path, isChanged: changed.has(path) }));
  });
}
