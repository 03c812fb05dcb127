// The facts that the log holds. Each change carries the value before and after.
import type { ByteString } from "../../bytes.js";
import type { Oid } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import type { RefValue } from "../../git/refs/store.js";
import { Mode } from "../../git/trees/tree.js";

/** An index entry that a tree cannot express: a stage of a conflict, or one with a flag. */
export interface SpecialEntry {
  readonly path: RepoPath;
  readonly mode: number;
  readonly oid: Oid;
  readonly stage: number;
  readonly flags: number;
}

/** Some files of the work tree, as two trees that hold only those files. */
export interface FileImage {
  /** Files in the form that Git stores, to which line-ending rules and filters apply. */
  readonly tree: Oid;
  /** Files byte for byte. */
  readonly raw: Oid;
  readonly permissions?: Permissions;
}

/** The permission bits of those raw files that were more private than a new file would be. */
export type Permissions = readonly (readonly [path: RepoPath, bits: number])[] | undefined;

/** A ref was created, moved or deleted. */
export interface RefMoved {
  readonly type: "RefMoved";
  readonly ref: ByteString;
  readonly from: RefValue | null;
  readonly to: RefValue | null;
}

/** HEAD itself changed: it names another branch, or it is detached and moved. */
export interface HeadSwitched {
  readonly type: "HeadSwitched";
  readonly from: RefValue | null;
  readonly to: RefValue | null;
}

/** The index went from one tree to another, and lost and gained these special entries. */
export interface IndexChanged {
  readonly type: "IndexChanged";
  readonly from: Oid;
  readonly to: Oid;
  readonly removed: readonly SpecialEntry[];
  readonly added: readonly SpecialEntry[];
}

/** The paths in either image were written. One that an image lacks was absent on that side. */
export interface FilesWritten {
  readonly type: "FilesWritten";
  readonly from: FileImage;
  readonly to: FileImage;
  /** Untracked files and directories that were renamed along with tracked ones. Their content is not stored. */
  readonly carried: readonly (readonly [from: RepoPath, to: RepoPath])[];
  /**
   * Under `reel run`, the `from` image is taken before the command starts. This says how many steps were recorded
   * between then and this event, so that undo restores the files once.
   */
  readonly covers?: number;
}

/** In one of Git's state files, the bytes `from` at offset `at` became `to`. Null means that there was, or is, no file. */
export interface StateFileChanged {
  readonly type: "StateFileChanged";
  readonly name: ByteString;
  readonly at: number;
  readonly from: ByteString | null;
  readonly to: ByteString | null;
}

export interface ReflogAppended {
  readonly type: "ReflogAppended";
  readonly ref: ByteString;
  readonly line: ByteString;
}

/** A whole reflog came or went with its ref. Its text is in a blob. */
export interface ReflogReplaced {
  readonly type: "ReflogReplaced";
  readonly ref: ByteString;
  readonly from: Oid | null;
  readonly to: Oid | null;
}

export interface OrigHeadSet {
  readonly type: "OrigHeadSet";
  readonly from: Oid | null;
  readonly to: Oid | null;
}

/** The values of a setting in the repository's own configuration file. */
export interface ConfigChanged {
  readonly type: "ConfigChanged";
  readonly name: ByteString;
  readonly from: readonly ByteString[];
  readonly to: readonly ByteString[];
}

/** All that decides the result of a merge, apart from settings and attributes. */
export interface MergeInputs {
  /** The base tree of a three-way merge, as in a pick. Null where commits are merged from their merge bases. */
  readonly base: Oid | null;
  /** Trees if there is a base, else commits. Only an octopus has several in `theirs`. */
  readonly ours: Oid;
  readonly theirs: readonly Oid[];
  /** The names that conflict markers and messages use. */
  readonly labels: { readonly base: ByteString; readonly ours: ByteString; readonly theirs: readonly ByteString[] };
  /** The values of `-s` (null for the default) and `-X`. */
  readonly strategy: ByteString | null;
  readonly options: readonly ByteString[];
}

/** A merge, pick or revert gave this tree by itself, conflict markers included. It changes nothing. */
export interface MergeComputed {
  readonly type: "MergeComputed";
  readonly inputs: MergeInputs;
  readonly tree: Oid;
  readonly isClean: boolean;
}

/** The files that differed from the index. It changes nothing. */
export interface FilesSeen {
  readonly type: "FilesSeen";
  /** The index's tree, which stands for every file that is not named here. */
  readonly tree: Oid;
  /** A tree of the edited and untracked files, byte for byte. */
  readonly raw: Oid;
  /** A tree of the index's entries whose files were missing. */
  readonly missing: Oid;
  readonly permissions?: Permissions;
}

/** Kept content was released to Git's garbage collection. The records that name it stay as they are. */
export interface ContentExpired {
  readonly type: "ContentExpired";
  /** Objects are released if no operation after this one names them. */
  readonly upTo: number;
  /** If not empty, only content at these pathspecs is released, and `substitutes` lists the objects. */
  readonly paths: readonly ByteString[];
  /** A blob with a line for each released object: its id, and for a tree the id of a copy without those paths. */
  readonly substitutes: Oid | null;
  /** Earlier operations whose saved files, and nothing else, were released to make room. `upTo` is then 0. */
  readonly operations?: readonly number[] | undefined;
}

/** Someone signed the hash of an earlier record, and so vouches for all up to it. */
export interface Sealed {
  readonly type: "Sealed";
  readonly sequence: number;
  readonly hash: string;
  /** When, by the signer's clock, in milliseconds since 1970. */
  readonly time: number;
  /** An armoured SSH signature of the three fields above. */
  readonly signature: ByteString;
}

/** `reel repair` cut a damaged log back to the records before this one. What stood after them is a gap. */
export interface LogRepaired {
  readonly type: "LogRepaired";
  readonly problem: ByteString;
  /** How many records were lost; null if the anchor, which counts them, was lost too. */
  readonly lost: number | null;
  /** Where the damaged log is kept, in the Git directory. */
  readonly copy: ByteString;
  /** The kept objects that no saved record names. */
  readonly objects: readonly Oid[];
}

/** Refs on a remote moved. No undo can reach them. */
export interface Pushed {
  readonly type: "Pushed";
  /** Its name, or for a remote with none its URL. */
  readonly remote: ByteString;
  readonly url: ByteString;
  readonly updates: readonly {
    readonly ref: ByteString;
    readonly from: Oid | null;
    readonly to: Oid | null;
    readonly isForced: boolean;
  }[];
}

/** What is worth knowing later, but is no change to the repository. */
export type Fact = Pushed | MergeComputed | FilesSeen | ContentExpired | Sealed | LogRepaired;

export type Event =
  | RefMoved
  | HeadSwitched
  | IndexChanged
  | FilesWritten
  | StateFileChanged
  | ReflogAppended
  | ReflogReplaced
  | OrigHeadSet
  | ConfigChanged
  | Fact;

/** Whether an event is more than a by-product. A command that has only by-products changed nothing, and is not recorded. */
export function isSignificant(event: Event): boolean {
  return event.type !== "ReflogAppended" && event.type !== "OrigHeadSet" && event.type !== "MergeComputed";
}

const OIDS_IN_TEXT = /\b[0-9a-f]{40}\b/g;

/** The objects that must outlive Git's garbage collection for the state after `event` to be restored, or undone. */
export function objectsNamedBy(event: Event): Oid[] {
  switch (event.type) {
    case "RefMoved":
    case "HeadSwitched":
      return [event.from, event.to].flatMap((value) => (value === null || value.startsWith("ref:") ? [] : [value]));
    case "IndexChanged":
      return [event.from, event.to, ...event.added.flatMap(({ mode, oid }) => (mode === Mode.gitlink ? [] : [oid]))];
    case "FilesWritten":
      return [event.from.tree, event.from.raw, event.to.tree, event.to.raw];
    case "StateFileChanged":
      return event.to?.match(OIDS_IN_TEXT) ?? [];
    case "ReflogReplaced":
    case "OrigHeadSet":
      return [event.from, event.to].filter((oid) => oid !== null);
    case "Pushed":
      return event.updates.flatMap(({ from, to }) => [from ?? [], to ?? []].flat());
    case "FilesSeen":
      return [event.tree, event.raw, event.missing];
    case "ContentExpired":
      return event.substitutes === null ? [] : [event.substitutes];
    case "LogRepaired":
      return [...event.objects];
    case "MergeComputed":
      return [event.inputs.base ?? [], event.inputs.ours, event.inputs.theirs, event.tree].flat();
    case "ReflogAppended":
    case "ConfigChanged":
    case "Sealed":
      return [];
  }
}
