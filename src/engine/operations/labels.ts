// Reads what only a step's label records. Labels are stored in the log, so their words can never change. For work that
// reel observed, the label is the message in Git's reflog.
import type { ByteString } from "../../bytes.js";

export interface Target {
  /** As `12` or `12.3`. */
  readonly name: string;
  readonly operation: number;
  readonly step: number | undefined;
}

/** The first that matches counts. */
const KINDS = [
  ["commit", /^commit: /],
  // The first commit, an amendment, or the end of a merge or pick.
  ["special-commit", /^commit\b/],
  ["reset", /^reset\b/],
  ["sparse-checkout", /^sparse-checkout: /],
  ["ref-deletion", /^(?:branch:|update-ref:|changes:.*) deleted/],
  ["start", /\(start\): /],
  ["abort", /\(abort\): /],
] as const;

export type Meaning =
  | { readonly kind: (typeof KINDS)[number][0] }
  | { readonly kind: "undo" | "rewind"; readonly target: Target }
  /** The target is the undo or rewind that was taken back. `restored` is what that undo had reversed. */
  | { readonly kind: "redo"; readonly target: Target; readonly restored: Target | undefined };

function targetNamed(name: string): Target {
  const [operation, step] = name.split(".");
  return { name, operation: Number(operation), step: step ? Number(step) : undefined };
}

export function readLabel(label: ByteString = ""): Meaning | undefined {
  const [, verb, name, undone] =
    /^(undo|reverse|rewind to) (\d+(?:\.\d+)?)(?: \(undo (\d+(?:\.\d+)?))?/.exec(label) ?? [];
  if (name === undefined) {
    const kind = KINDS.find(([, pattern]) => pattern.test(label))?.[0];
    return kind && { kind };
  }
  const target = targetNamed(name);
  if (verb === "reverse") return { kind: "redo", target, restored: undone ? targetNamed(undone) : undefined };
  return { kind: verb === "undo" ? "undo" : "rewind", target };
}
