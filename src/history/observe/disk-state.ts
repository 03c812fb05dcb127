import type { ByteString } from "../../bytes.js";
import { hasCode } from "../../errors.js";
import { Index } from "../../git/index/index.js";
import { originOfUnreadable, readIndexFile } from "../../git/index/read.js";
import type { Oid } from "../../git/objects/object.js";
import type { RefValue } from "../../git/refs/store.js";
import type { GitRepo } from "../../git/repository.js";
import { readFile } from "../../system/disk.js";
import { KEEP_REF } from "../keep/keep-list.js";
import { indexStateOf } from "../state/index-state.js";
import type { State } from "../state/state.js";
import { readStateFiles } from "../state/state-files.js";

export interface DiskState {
  readonly state: State;
  readonly index: Index;
  /** Blobs that hold the bytes of files that could not be understood. */
  readonly salvaged: readonly Oid[];
}

/**
 * What the repository holds now. A damaged ref or index is an error, so that damage is never recorded as a deletion;
 * with `salvage` it counts as absent, and its bytes are stored.
 */
export function readDiskState(repo: GitRepo, { salvage = false } = {}): DiskState {
  const salvaged: Oid[] = [];
  const save = (path: ByteString): void => {
    const data = readFile(path);
    if (data) salvaged.push(repo.objects.write("blob", data));
  };
  const orSalvage = <T>(path: ByteString, read: () => T): T | undefined => {
    try {
      return read();
    } catch (error) {
      if (!salvage || !hasCode(error, "corrupt-ref", "corrupt-index")) throw error;
      save(path);
      return undefined;
    }
  };

  const head = orSalvage(repo.refs.pathOf("HEAD"), () => repo.refs.read("HEAD")) ?? null;
  const refs: Map<ByteString, RefValue> = repo.refs.list("refs/", (name) => {
    if (name !== KEEP_REF) orSalvage(repo.refs.pathOf(name), () => repo.refs.read(name));
  });
  refs.delete(KEEP_REF);
  const index =
    orSalvage(repo.indexPath, () => readIndexFile(repo.indexPath, repo, { verify: true })) ??
    Index.empty(originOfUnreadable(repo.indexPath));
  return {
    state: { head, refs, index: indexStateOf(repo.objects, index), files: readStateFiles(repo) },
    index,
    salvaged,
  };
}
