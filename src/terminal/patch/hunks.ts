// The hunks of a unified diff.
import { type ByteString, trimEnd } from "../../bytes.js";
import { diffLines, type LineDiffOptions } from "../../diff/lines/diff.js";
import { groupEdits, type Hunk } from "../../diff/lines/hunks.js";
import { linesOf } from "../../diff/lines/lines.js";
import { RESET } from "../text/color-spec.js";
import { type PatchColors, paintAddedLine, paintLine, type WhitespaceChecks } from "./colors.js";

export interface HunkStyle extends LineDiffOptions {
  /** The number of unchanged lines around each change. */
  readonly context: number;
  readonly colors?: PatchColors | undefined;
  readonly words?: WordStyle | undefined;
}

/** Shows changed words instead of changed lines. */
export interface WordStyle {
  /** `line` is without its line feed. */
  unchanged(line: ByteString, colors: PatchColors | undefined): ByteString;
  changed(
    old: ByteString,
    now: ByteString,
    colors: PatchColors | undefined,
    pattern: ByteString | undefined,
  ): ByteString;
}

/** What depends on the attributes of a file. */
export interface FileRules {
  /** The text for a hunk's header, if `line` starts a function or section. */
  readonly headingIn: (line: ByteString) => ByteString | undefined;
  readonly checks: WhitespaceChecks;
  readonly wordPattern: ByteString | undefined;
}

const MAX_HEADING = 80;
const TAIL_BLOCK = 1024;
const WHOLE_CHARACTERS = /^(?:[\x00-\x7f]|[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})*/;
const NO_NEWLINE = "\\ No newline at end of file";

/** Without context Git leaves out whole blocks of a shared end, which limits how far a change can slide. */
export function sharedTailLength(a: ByteString, b: ByteString): number {
  const blockOf = (text: ByteString, back: number): ByteString => text.slice(-back - TAIL_BLOCK, text.length - back);
  let length = 0;
  while (length + TAIL_BLOCK <= Math.min(a.length, b.length) && blockOf(a, length) === blockOf(b, length))
    length += TAIL_BLOCK;
  const lineEnd = a.indexOf("\n", a.length - length);
  return lineEnd < 0 ? 0 : a.length - lineEnd - 1;
}

/** Like Git, this never counts a line that ends within the first two bytes. */
export function blankLinesAtEnd(lines: readonly ByteString[]): number {
  const isText = (line: ByteString, at: number): boolean =>
    trimEnd(line) !== "" || (at < 2 && /^.?\n?$/s.test(lines.slice(0, at + 1).join("")));
  return lines.length - 1 - lines.findLastIndex(isText);
}

function joinEnded(lines: readonly ByteString[], start: number, end: number): ByteString {
  const text = lines.slice(start, end).join("");
  return text === "" || text.endsWith("\n") ? text : `${text}\n`;
}

function firstNumber(start: number, end: number): number {
  return end > start ? start + 1 : start;
}

function formatHeader(hunk: Hunk, heading: ByteString, colors: PatchColors | undefined): ByteString {
  const range = (start: number, end: number): string =>
    `${firstNumber(start, end)}${end - start === 1 ? "" : `,${end - start}`}`;
  const ranges = `@@ -${range(hunk.beforeStart, hunk.beforeEnd)} +${range(hunk.afterStart, hunk.afterEnd)} @@`;
  const text = WHOLE_CHARACTERS.exec(trimEnd(heading.slice(0, MAX_HEADING)))?.[0] ?? "";
  if (!colors) return `${ranges}${heading && ` ${text}`}\n`;
  return `${colors.frag}${ranges}${RESET}${heading && `${colors.context} ${RESET}${colors.func}${text}${RESET}`}\n`;
}

/** Empty if the texts do not differ in a way that counts. */
export function formatHunks(old: ByteString, now: ByteString, style: HunkStyle, rules: FileRules): ByteString {
  const { colors, context, words } = style;
  const tail = context === 0 ? sharedTailLength(old, now) : 0;
  const [before, after] = [linesOf(old.slice(0, old.length - tail)), linesOf(now.slice(0, now.length - tail))];
  const [blankBefore, blankAfter] = [blankLinesAtEnd(before), blankLinesAtEnd(after)];
  const addsBlankEnd = tail === 0 && blankAfter > blankBefore && rules.checks.names.has("blank-at-eof");
  const output: ByteString[] = [];

  const emit = (sign: " " | "-" | "+", line: ByteString, isAtEnd = false): void => {
    const isWhole = line.endsWith("\n");
    const text = isWhole ? line.slice(0, -1) : line;
    if (words) return void output.push(words.unchanged(text, colors));
    if (!colors) output.push(`${sign}${text}\n`);
    else if (sign !== "+") output.push(paintLine(sign === "-" ? colors.old : colors.context, sign + text));
    else if (isAtEnd && trimEnd(text) === "") output.push(paintLine(colors.whitespace, sign + text));
    else output.push(paintAddedLine(text, colors, rules.checks));
    if (!isWhole) output.push(colors ? paintLine(colors.context, NO_NEWLINE) : `${NO_NEWLINE}\n`);
  };

  let [heading, searched] = ["", 0];
  for (const hunk of groupEdits(diffLines(before, after, style), context, before.length, after.length)) {
    let found: ByteString | undefined;
    for (let at = hunk.beforeStart - 1; at >= searched && found === undefined; at--)
      found = rules.headingIn(before[at] ?? "");
    [heading, searched] = [found ?? heading, hunk.beforeStart];
    output.push(formatHeader(hunk, heading, colors));
    let next = hunk.afterStart;
    for (const edit of hunk.edits) {
      for (; next < edit.afterStart; next++) emit(" ", after[next] ?? "");
      if (words) {
        const [removed, added] = [
          joinEnded(before, edit.beforeStart, edit.beforeEnd),
          joinEnded(after, next, edit.afterEnd),
        ];
        output.push(words.changed(removed, added, colors, rules.wordPattern));
        next = edit.afterEnd;
        continue;
      }
      for (let at = edit.beforeStart; at < edit.beforeEnd; at++) emit("-", before[at] ?? "");
      const passed = firstNumber(hunk.beforeStart, hunk.beforeEnd) + edit.beforeEnd - hunk.beforeStart;
      const mayBeAtEnd = addsBlankEnd && passed > before.length - blankBefore;
      for (; next < edit.afterEnd; next++)
        emit("+", after[next] ?? "", mayBeAtEnd && next + 1 >= after.length - blankAfter);
    }
    for (; next < hunk.afterEnd; next++) emit(" ", after[next] ?? "");
  }
  return output.join("");
}
