import type { ByteString } from "../bytes.js";
import type { ObjectReader, ObjectWriter, Oid } from "../git/objects/object.js";
import type { RepoPath } from "../git/paths.js";
import type { ContentMergeOptions } from "./content/file.js";

export type MergeObjects = ObjectReader & ObjectWriter;

export interface MergeLabels {
  readonly base: ByteString;
  readonly ours: ByteString;
  readonly theirs: ByteString;
}

export interface MergeTrees {
  readonly base: Oid;
  readonly ours: Oid;
  readonly theirs: Oid;
}

export interface RenameRules {
  /** The lowest score, out of 60000, that pairs two files. */
  readonly threshold: number;
  /** Gives up the search if more than this many squared pairs are left for it. None if 0. */
  readonly limit: number;
  /** Whether a file added to a moved directory follows it, and whether that needs the user's consent. */
  readonly directories: boolean | "conflict";
}

/** All that the engine knows about settings, attributes and other repositories. */
export interface MergeSettings {
  /** Undefined where renames are not followed. */
  readonly renames: RenameRules | undefined;
  readonly content: Pick<ContentMergeOptions, "style" | "favor" | "algorithm" | "whitespace">;
  /** The directory by which the other trees are shifted to match ours; "" to guess it. */
  readonly subtree: RepoPath | undefined;
  /** Brings content to the form in which it would be stored today, before it is merged. */
  readonly renormalize: ((path: RepoPath, content: Buffer) => Buffer) | undefined;
  driverFor(path: RepoPath): ContentMergeOptions["driver"];
  /** Undefined for a submodule that is not checked out. */
  submoduleAt(path: RepoPath): SubmoduleHistory | undefined;
}

export interface SubmoduleHistory {
  hasCommit(oid: Oid): boolean;
  isAncestor(ancestor: Oid, descendant: Oid): boolean;
  /** The earliest merges that contain both commits, each as its short id and subject. */
  mergesOf(ours: Oid, theirs: Oid): ByteString[];
  close(): void;
}
