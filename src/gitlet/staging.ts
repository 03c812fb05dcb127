// The commands that work on single files and the stage.
import type { ByteString } from "../bytes.js";
import { stagedChanges } from "../git/index/as-tree.js";
import { indexEntry } from "../git/index/entry.js";
import type { PathChange } from "../git/trees/changes.js";
import { isRegular, Mode } from "../git/trees/tree.js";
import type { Transaction } from "../history/transaction.js";
import { listDirectory } from "../system/disk.js";
import { commitIndex, commitWithId } from "./commits.js";
import { Failure } from "./failure.js";
import { filesOf, writeWorkingFiles } from "./files.js";
import type { Gitlet } from "./gitlet.js";

export function stageOf(tx: Transaction): PathChange[] {
  return stagedChanges(tx.repo.objects, tx.headTree, tx.index);
}

export function add(session: Gitlet, name: ByteString): Promise<void> {
  return session.change((tx) => {
    const isHere = listDirectory(tx.workTree.root).some((entry) => entry.name === name && entry.isFile());
    const file = isHere && tx.workTree.read(name, { store: true, raw: true });
    if (!file) throw new Failure("noFile");
    // Only bytes count, so a change of permissions must not stage anything.
    const tracked = filesOf(tx.repo, tx.head).get(name);
    const mode = tracked && isRegular(tracked.mode) ? tracked.mode : Mode.file;
    tx.editIndex(new Map([[name, [indexEntry(name, { mode, oid: file.oid }, file.stat)]]]));
  });
}

export function remove(session: Gitlet, name: ByteString): Promise<void> {
  return session.change((tx) => {
    const isTracked = filesOf(tx.repo, tx.head).has(name);
    if (!isTracked && tx.index.find(name) < 0) throw new Failure("nothingToRemove");
    tx.editIndex(new Map([[name, []]]));
    if (isTracked) writeWorkingFiles(tx, new Map([[name, null]]));
  });
}

export function commit(session: Gitlet, message: ByteString): Promise<void> {
  if (/^[ \t-\r]*$/.test(message)) throw new Failure("blankMessage");
  return session.change((tx) => {
    if (stageOf(tx).length === 0) throw new Failure("noChanges");
    commitIndex(tx, message);
  });
}

export async function checkoutFile(session: Gitlet, name: ByteString, id: ByteString | undefined): Promise<void> {
  const source = id === undefined ? undefined : await commitWithId(session.repo, id);
  await session.change((tx) => {
    const version = filesOf(tx.repo, source ?? tx.head).get(name);
    if (!version) throw new Failure("notInCommit");
    if (tx.files.examine(name)?.isDirectory()) throw new Failure("inTheWay");
    writeWorkingFiles(tx, new Map([[name, version]]));
  });
}
