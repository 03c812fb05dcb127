// Git's indent heuristic: of the places where a group of changed lines could sit, the one that reads most naturally.
// The weights were fitted to diffs that people rated, so they have no reason beyond that.
import type { ByteString } from "../../bytes.js";

const BLANK = -1;
const MAX_INDENT = 200;
const MAX_BLANKS = 20;
const MAX_SLIDE = 100;

const WEIGHT = { startOfFile: 1, endOfFile: 21, anyBlank: -30, blankAfter: 6, deeper: 60 } as const;
const STEP_PENALTY = {
  inward: { plain: -4, withBlanks: 10 },
  outwardAndBack: { plain: 24, withBlanks: 17 },
  outward: { plain: 23, withBlanks: 17 },
} as const;

interface Score {
  readonly indent: number;
  readonly penalty: number;
}

function indentOf(line: ByteString): number {
  let width = 0;
  for (const byte of line) {
    if (byte === " ") width++;
    else if (byte === "\t") width += 8 - (width % 8);
    else if (byte !== "\r" && byte !== "\n") return width;
    if (width >= MAX_INDENT) return MAX_INDENT;
  }
  return BLANK;
}

/** The blank lines from `from` on in one direction, and the indent of the text beyond them. */
function lookPast(lines: readonly ByteString[], from: number, step: 1 | -1): { blanks: number; indent: number } {
  for (let blanks = 0; blanks < MAX_BLANKS; blanks++) {
    const line = lines[from + step * blanks];
    const indent = line === undefined ? BLANK : indentOf(line);
    if (line === undefined || indent !== BLANK) return { blanks, indent };
  }
  return { blanks: MAX_BLANKS, indent: 0 };
}

/** How bad it is for a change to begin or end just above line `at`. */
function scoreCut(lines: readonly ByteString[], at: number): Score {
  const own = indentOf(lines[at] ?? "");
  const [above, below] = [lookPast(lines, at - 1, -1), lookPast(lines, at + 1, 1)];
  const blanksAfter = own === BLANK ? below.blanks + 1 : 0;
  const blanks = above.blanks + blanksAfter;
  const indent = own === BLANK ? below.indent : own;
  let penalty = WEIGHT.anyBlank * blanks + WEIGHT.blankAfter * blanksAfter;
  if (at === 0) penalty += WEIGHT.startOfFile;
  if (at === lines.length) penalty += WEIGHT.endOfFile;
  if (indent !== BLANK && above.indent !== BLANK && indent !== above.indent) {
    const step = indent > above.indent ? "inward" : below.indent > indent ? "outwardAndBack" : "outward";
    penalty += STEP_PENALTY[step][blanks > 0 ? "withBlanks" : "plain"];
  }
  return { indent, penalty };
}

/** Where a group of `size` lines should end, from `earliest` to `latest`. */
export function bestEnd(lines: readonly ByteString[], size: number, earliest: number, latest: number): number {
  let best: (Score & { end: number }) | undefined;
  for (let end = Math.max(earliest, latest - size - 1, latest - MAX_SLIDE); end <= latest; end++) {
    const [top, bottom] = [scoreCut(lines, end - size), scoreCut(lines, end)];
    const [indent, penalty] = [top.indent + bottom.indent, top.penalty + bottom.penalty];
    if (!best || WEIGHT.deeper * Math.sign(indent - best.indent) + penalty <= best.penalty) {
      best = { indent, penalty, end };
    }
  }
  return best?.end ?? latest;
}
