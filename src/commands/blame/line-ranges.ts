// The forms of `-L`: numbers, offsets, `/regex/` and `:function`.
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { lineMatcher } from "../../git/text/posix-regex.js";
import type { LineRange } from "./run.js";

interface BlamedFile {
  readonly path: ByteString;
  readonly lines: readonly ByteString[];
  readonly startsFunction: (line: ByteString) => boolean;
}

const PATTERN = String.raw`/(?:\\.|[^\\/])*/`;
const BOUNDS = new RegExp(String.raw`^([+-]?\d+|\^?${PATTERN})?(?:,([+-]?\d+|${PATTERN})?)?$`, "s");

/** The lines that `specs` cover, in order and each once; all of them if there are none. */
export function lineRanges(specs: readonly ByteString[], file: BlamedFile): LineRange[] {
  const total = file.lines.length;
  if (specs.length === 0) return total > 0 ? [{ start: 0, end: total }] : [];
  let anchor = 1;
  const ranges = specs.map((spec) => {
    const from = spec.startsWith("^") ? 1 : anchor;
    const [first, last] = /^\^?:/.test(spec) ? functionBounds(spec, from, file) : bounds(spec, from, file);
    if (first > total || (total === 0 && last > 0)) {
      throw new ReelError("invalid-argument", `file ${file.path} has only ${total} line${total === 1 ? "" : "s"}`);
    }
    const end = Math.min(last || total, total);
    anchor = end + 1;
    return { start: Math.max(first - 1, 0), end };
  });
  const merged: { start: number; end: number }[] = [];
  for (const range of ranges.sort((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && range.start <= last.end) last.end = Math.max(last.end, range.end);
    else if (range.end > range.start) merged.push(range);
  }
  return merged;
}

/** The first and last line, counted from 1; 0 for one that is left out. */
function bounds(spec: ByteString, anchor: number, file: BlamedFile): [number, number] {
  const match = BOUNDS.exec(spec);
  if (!match) throw new ReelError("usage", `'${spec}' is not a range of lines`);
  const locate = (text: ByteString | undefined, from: number): number => {
    if (text === undefined) return 0;
    if (text.endsWith("/")) return search(text.slice(text.indexOf("/") + 1, -1), from, file.lines);
    if (Number(text) <= 0) throw new ReelError("invalid-argument", `-L invalid line number: ${text}`);
    return Number(text);
  };
  const first = locate(match[1], anchor);
  const offset = /^[+-]/.test(match[2] ?? "") ? Number(match[2]) : undefined;
  if (offset === 0) throw new ReelError("invalid-argument", "-L invalid empty range");
  const last =
    offset === undefined
      ? locate(match[2], first + 1)
      : offset > 0
        ? first + offset - 1
        : Math.max(first + offset + 1, 1);
  return last > 0 && last < first ? [last, first] : [first, last];
}

function functionBounds(spec: ByteString, anchor: number, { lines, startsFunction }: BlamedFile): [number, number] {
  const pattern = /^\^?:((?:\\.|[^\\:])+)$/s.exec(spec)?.[1];
  if (pattern === undefined) throw new ReelError("usage", `'${spec}' is not a range of lines`);
  const first = search(pattern, anchor, lines, startsFunction);
  const next = lines.findIndex((line, at) => at >= first && startsFunction(line));
  return [first, next < 0 ? lines.length : next];
}

function search(
  pattern: ByteString,
  from: number,
  lines: readonly ByteString[],
  qualifies?: (line: ByteString) => boolean,
): number {
  const matches = lineMatcher(pattern, "basic", false);
  const found = lines.findIndex(
    (line, at) => at + 1 >= from && matches(line.replace(/\n$/, "")) && (qualifies?.(line) ?? true),
  );
  if (found < 0) throw new ReelError("no-match", `-L parameter '${pattern}' starting at line ${from}: no match`);
  return found + 1;
}
