import type { ByteString } from "../bytes.js";
import type { IndexEntry } from "../git/index/entry.js";
import type { Oid } from "../git/objects/object.js";
import type { RepoPath } from "../git/paths.js";

export interface MergeMessage {
  /** The path that the message is filed under, then any others that it concerns. */
  readonly paths: readonly RepoPath[];
  /** Git's stable name for it, as `merge-tree -z` prints: `Auto-merging`, `CONFLICT (contents)` and so on. */
  readonly kind: string;
  /** Without a final line feed. */
  readonly text: ByteString;
}

export interface MergeResult {
  /** What the files should hold, conflict markers included. */
  readonly tree: Oid;
  /** A merge can be unclean with no path in conflict, as when a directory's rename is split. */
  readonly isClean: boolean;
  /** The index stages, 1 to 3, of each path in conflict, in path order. */
  readonly conflicts: ReadonlyMap<RepoPath, readonly IndexEntry[]>;
  /** In the order in which Git prints them. */
  readonly messages: readonly MergeMessage[];
  /** The rename limit that would have sufficed, if one was set and did not. */
  readonly neededLimit?: number | undefined;
}
