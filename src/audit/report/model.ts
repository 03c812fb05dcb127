// What a report holds. The command writes it as JSON, and the page's script reads it.

/** "unknown" is a move whose commits are gone, so that nobody can say whether it dropped any. */
export type MoveKind = "created" | "advanced" | "rewritten" | "deleted" | "unknown";

export interface BranchMove {
  readonly branch: string;
  readonly kind: MoveKind;
}

/** The start of a list, and how many items were left out. */
export interface Excerpt {
  readonly items: readonly string[];
  readonly omitted: number;
}

export interface ReportStep {
  readonly label: string;
  readonly moves: readonly BranchMove[];
  /** The refs that it moved on a remote. */
  readonly pushes?: readonly { readonly branch: string; readonly isForced: boolean }[];
  readonly events: Excerpt;
  /** Each is a status letter, a space and the path. */
  readonly paths: Excerpt;
  /** Set if some paths cannot be listed, as their trees are gone. */
  readonly isPurged?: true;
}

export interface ReportOperation {
  readonly id: number;
  /** Where a report shows several clones, the one whose log holds this operation. */
  readonly clone?: string | undefined;
  readonly origin: "reel" | "observed" | "baseline";
  readonly command: string;
  readonly title: string;
  readonly actor: string;
  readonly email: string;
  /** Milliseconds since 1970. */
  readonly time: number;
  /** The branch that was checked out afterwards, or last before HEAD was detached. */
  readonly branch: string | null;
  /** After undo, redo and rewind: what it did, such as "undo 8". */
  readonly reversal?: string | undefined;
  /** For a forced push: the operation that had rewritten the branch, such as "12 (rebase main)". */
  readonly after?: string | undefined;
  readonly steps: readonly ReportStep[];
}

export interface ReportSeal {
  /** The operation that it signs, with all before it. */
  readonly operation: number;
  readonly clone?: string | undefined;
  readonly isTrusted: boolean;
  readonly text: string;
}

export interface CloneVerdict {
  readonly id: string;
  readonly name: string;
  readonly faults: readonly string[];
  readonly notes: readonly string[];
  readonly last: Verification["last"];
  /** How many records no good seal covers. */
  readonly unsealed: number;
}

export interface Verification {
  /** Set where the report covers several clones. */
  readonly clones?: readonly CloneVerdict[];
  /** The first fault, or null if there is none. */
  readonly fault: string | null;
  /** False if damage ended the reading early. Seals are then unchecked. */
  readonly isComplete: boolean;
  /** The last step that passed, and its hash. */
  readonly last: { readonly position: string; readonly hash: string } | null;
  readonly seals: readonly ReportSeal[];
  /** Changes on disk that the log has not seen. */
  readonly unrecorded: Excerpt;
}

export interface Report {
  readonly repository: string;
  readonly time: number;
  readonly verification: Verification;
  /** Oldest first. */
  readonly operations: readonly ReportOperation[];
}
