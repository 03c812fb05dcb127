import type { ByteString } from "../../bytes.js";
import { markByHistogram } from "./histogram.js";
import { type Side, sidesOf } from "./lines.js";
import { markByMyers } from "./myers.js";
import { markByPatience } from "./patience.js";
import { slideGroups } from "./slide.js";
import { lineKeyFor, type WhitespaceRules } from "./whitespace.js";

export type { WhitespaceRules };

export type DiffAlgorithm = "myers" | "minimal" | "patience" | "histogram";

export interface LineDiffOptions {
  /** Myers unless given. */
  readonly algorithm?: DiffAlgorithm;
  readonly whitespace?: WhitespaceRules;
  /** Off unless given. Git's patches have it on, and its merges off. */
  readonly indentHeuristic?: boolean;
}

/** Lines of one text that give way to lines of the other. Counted from 0, without the end. */
export interface Edit {
  readonly beforeStart: number;
  readonly beforeEnd: number;
  readonly afterStart: number;
  readonly afterEnd: number;
}

/** The edits that Git finds between two texts, in order. Lines are as `linesOf` gives them. */
export function diffLines(
  before: readonly ByteString[],
  after: readonly ByteString[],
  { algorithm = "myers", whitespace, indentHeuristic = false }: LineDiffOptions = {},
): Edit[] {
  const [a, b] = sidesOf(before, after, lineKeyFor(whitespace));
  if (algorithm === "histogram") markByHistogram(a, b);
  else if (algorithm === "patience") markByPatience(a, b);
  else markByMyers(a, b, { minimal: algorithm === "minimal" });
  slideGroups(a, b, indentHeuristic ? before : undefined);
  slideGroups(b, a, indentHeuristic ? after : undefined);
  return editsOf(a, b);
}

function editsOf(a: Side, b: Side): Edit[] {
  const edits: Edit[] = [];
  for (let x = 0, y = 0; x < a.ids.length || y < b.ids.length; x++, y++) {
    const beforeStart = x;
    const afterStart = y;
    while (a.isChanged(x)) x++;
    while (b.isChanged(y)) y++;
    if (x > beforeStart || y > afterStart) edits.push({ beforeStart, beforeEnd: x, afterStart, afterEnd: y });
  }
  return edits;
}
