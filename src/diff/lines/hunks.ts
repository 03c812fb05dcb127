import type { Edit } from "./diff.js";

/** Edits that a patch shows together. The ranges include the context. */
export interface Hunk extends Edit {
  readonly edits: Edit[];
}

/** Edits share a hunk when their context would touch or overlap. */
export function groupEdits(edits: readonly Edit[], context: number, beforeLength: number, afterLength: number): Hunk[] {
  const hunks: Hunk[] = [];
  let from = 0;
  for (const [place, last] of edits.entries()) {
    const next = edits[place + 1];
    if (next && next.beforeStart - last.beforeEnd <= 2 * context) continue;
    const first = edits[from] as Edit;
    const above = Math.min(context, first.beforeStart, first.afterStart);
    const below = Math.min(context, beforeLength - last.beforeEnd, afterLength - last.afterEnd);
    hunks.push({
      beforeStart: first.beforeStart - above,
      beforeEnd: last.beforeEnd + below,
      afterStart: first.afterStart - above,
      afterEnd: last.afterEnd + below,
      edits: edits.slice(from, place + 1),
    });
    from = place + 1;
  }
  return hunks;
}
