// Collects the steps that are inferred from reflogs, and follows the state that they lead to.

import type { ByteString } from "../../bytes.js";
import { readCommit } from "../../git/objects/commit.js";
import { EMPTY_TREE, type Oid } from "../../git/objects/object.js";
import type { ObjectStore } from "../../git/objects/store.js";
import type { RepoPath } from "../../git/paths.js";
import type { RefValue } from "../../git/refs/store.js";
import { type PathChange, treeChanges } from "../../git/trees/changes.js";
import type { Event } from "../log/events.js";
import { withoutCredentials } from "../log/records.js";
import type { ParsedEntry } from "../state/reflog-marks.js";
import { type IndexState, indexChange, Projection, type State } from "../state/state.js";

/** What a step is taken to be. Code goes by `kind` and `command`; the label is for people. */
export interface Description {
  /**
   * "reflog-entry" is the move that the step's entry records, and "stored-autostash" an autostash that went into the
   * stash list. A "state-files" step changed nothing but Git's state files.
   */
  readonly kind: "reflog-entry" | "stored-autostash" | "state-files" | "other";
  /** The command that most likely made it. */
  readonly command: ByteString;
  readonly label: ByteString;
}

export function described(command: ByteString, detail: ByteString): Description {
  return { kind: "other", command, label: `${command}: ${detail}` };
}

export function describeEntry({ command, message }: ParsedEntry): Description {
  return { kind: "reflog-entry", command, label: withoutCredentials(message) };
}

export interface ObservedStep {
  description: Description;
  /** The entry from which the step was inferred. What no reflog shows has none. */
  readonly entry: ParsedEntry | undefined;
  readonly events: Event[];
  /** Files that the step wrote, if the disk bears that out. */
  mayHaveWritten: PathChange[];
  /** Those of them that it wrote for certain, whatever has become of them since. */
  certain?: ReadonlySet<RepoPath>;
  /** Files that the user had edited, and that the step committed. */
  committed: PathChange[];
}

export class StepBuilder {
  readonly steps: ObservedStep[] = [];
  readonly state: Projection;

  constructor(
    readonly objects: ObjectStore,
    known: State,
    readonly disk: State,
  ) {
    this.state = new Projection(known);
  }

  begin(description: Description, entry: ParsedEntry | undefined): ObservedStep {
    const step = { description, entry, events: [], mayHaveWritten: [], committed: [] };
    this.steps.push(step);
    return step;
  }

  emit(step: ObservedStep, events: readonly Event[]): void {
    for (const event of events) {
      this.state.apply(event);
      step.events.push(event);
    }
  }

  moveRef(step: ObservedStep, ref: ByteString, to: RefValue | null): void {
    const from = this.state.refs.get(ref) ?? null;
    if (from !== to) this.emit(step, [{ type: "RefMoved", ref, from, to }]);
  }

  treeOf(commit: Oid | undefined): Oid {
    return commit !== undefined && this.objects.has(commit) ? readCommit(this.objects, commit).tree : EMPTY_TREE;
  }

  get hasConflicts(): boolean {
    return this.state.index.special.some(({ stage }) => stage > 0);
  }

  /** During a conflict the files hold what the merge made of them: the tree that Git leaves in AUTO_MERGE. */
  conflictedFiles(): Oid | undefined {
    const merged = this.hasConflicts ? this.state.files.get("AUTO_MERGE")?.slice(0, 40) : undefined;
    return merged && this.objects.has(merged) ? merged : undefined;
  }

  resetIndex(step: ObservedStep, tree: Oid): void {
    const { index } = this.state;
    const merged = this.conflictedFiles();
    const conflicts = new Set(index.special.map(({ path }) => path));
    const changes = treeChanges(this.objects, merged ?? index.tree, tree);
    step.mayHaveWritten = changes.filter(({ path }) => merged !== undefined || !conflicts.has(path));
    const special = this.disk.index.tree === tree ? this.disk.index.special.filter(({ stage }) => stage === 0) : [];
    this.emit(step, indexChange(index, { tree, special }));
  }

  /** Inserts a step that only stages before `step`, which must be the last. A null `entry` makes it its own operation. */
  stageBefore(
    step: ObservedStep,
    description: Description,
    index: IndexState,
    entry: ParsedEntry | null | undefined = step.entry,
  ): void {
    const staging = { description, entry: entry ?? undefined, events: [], mayHaveWritten: [], committed: [] };
    this.steps.splice(-1, 0, staging);
    this.emit(staging, indexChange(this.state.index, index));
  }
}
