// The body of a hunk under --word-diff.
import type { ByteString } from "../../bytes.js";
import { diffLines } from "../../diff/lines/diff.js";
import { linesOf } from "../../diff/lines/lines.js";
import { type MatchFinder, matchFinder } from "../../diff/longest-match.js";
import { RESET } from "../text/color-spec.js";
import { type PatchColors, paintLine } from "./colors.js";
import { sharedTailLength, type WordStyle } from "./hunks.js";

export type WordMode = "plain" | "color" | "porcelain";

type Word = readonly [start: number, end: number];
type Kind = "old" | "new" | "context";

const BRACKETS: Readonly<Record<WordMode, Partial<Record<Kind, readonly [open: string, close: string]>>>> = {
  plain: { old: ["[-", "-]"], new: ["{+", "+}"] },
  color: {},
  porcelain: { old: ["-", "\n"], new: ["+", "\n"], context: [" ", "\n"] },
};

/** A word ends with its line, even if the pattern would go on. */
function wordsOf(text: ByteString, find: MatchFinder | undefined): Word[] {
  if (!find) return [...text.matchAll(/[^ \t\r\n]+/g)].map(({ 0: word, index }) => [index, index + word.length]);
  const words: Word[] = [];
  for (let at = 0; at < text.length; ) {
    const match = find(text, at, true);
    if (!match) break;
    const [start, limit] = match;
    const lineEnd = text.slice(start, limit).indexOf("\n");
    const end = lineEnd < 0 ? limit : start + lineEnd;
    if (end > start) words.push([start, end]);
    at = Math.max(end, start + 1);
  }
  return words;
}

/** The text of some words; for none, the place just after the word before. */
function spanOf(words: readonly Word[], start: number, end: number): Word {
  const last = words[end - 1]?.[1] ?? 0;
  return [end > start ? (words[start]?.[0] ?? 0) : last, last];
}

/** `pattern` overrides the one that each file has from the settings. */
export function wordStyle(mode: WordMode, pattern: ByteString | undefined): WordStyle {
  const finders = new Map<ByteString, MatchFinder>();
  const finderFor = (source: ByteString): MatchFinder => {
    const find = finders.get(source) ?? matchFinder(source);
    finders.set(source, find);
    return find;
  };
  const mark = (kind: Kind, text: ByteString, colors: PatchColors | undefined): ByteString => {
    const [open, close] = BRACKETS[mode][kind] ?? ["", ""];
    const color = colors?.[kind] ?? "";
    const pieces = text.split("\n").map((piece) => piece && color + open + piece + close + (color && RESET));
    return pieces.join(mode === "porcelain" ? "~\n" : "\n");
  };
  return {
    unchanged(line, colors) {
      const text = mode === "porcelain" ? ` ${line}` : line;
      const painted = colors && text !== "" && text !== "\r" ? paintLine(colors.context, text) : `${text}\n`;
      return mode === "porcelain" ? `${painted}~\n` : painted;
    },
    changed(old, now, colors, filePattern) {
      const source = pattern ?? filePattern;
      const find = source === undefined ? undefined : finderFor(source);
      if (now === "") return mark("old", old, colors);
      const [oldWords, newWords] = [wordsOf(old, find), wordsOf(now, find)];
      const listed = (text: ByteString, words: readonly Word[]): ByteString =>
        words.map((word) => `${text.slice(...word)}\n`).join("");
      const [a, b] = [listed(old, oldWords), listed(now, newWords)];
      const tail = sharedTailLength(a, b);
      let [output, written] = ["", 0];
      for (const edit of diffLines(linesOf(a.slice(0, a.length - tail)), linesOf(b.slice(0, b.length - tail)))) {
        const [start, end] = spanOf(newWords, edit.afterStart, edit.afterEnd);
        output += mark("context", now.slice(written, start), colors);
        output += mark("old", old.slice(...spanOf(oldWords, edit.beforeStart, edit.beforeEnd)), colors);
        output += mark("new", now.slice(start, end), colors);
        written = end;
      }
      return output + mark("context", now.slice(written), colors);
    },
  };
}
