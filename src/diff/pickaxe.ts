// Whether a change adds or removes some text: Git's -S and -G.
import { type ByteString, isAscii, lowerAscii } from "../bytes.js";
import { lineMatcher } from "../git/text/posix-regex.js";
import { diffLines } from "./lines/diff.js";
import { linesOf } from "./lines/lines.js";
import { matchFinder } from "./longest-match.js";

type ChangeTest = (before: ByteString, after: ByteString) => boolean;

function textCounter(needle: ByteString, ignoreCase: boolean): (text: ByteString) => number {
  if (ignoreCase && !isAscii(needle)) return matchCounter(needle.replace(/[\\^$.*+?()[{|]/g, "\\$&"), true);
  const fold = ignoreCase ? lowerAscii : (text: ByteString): ByteString => text;
  const sought = fold(needle);
  return (whole) => {
    const text = fold(whole);
    let count = 0;
    for (let at = text.indexOf(sought); at >= 0; at = text.indexOf(sought, at + sought.length)) count++;
    return count;
  };
}

function matchCounter(pattern: ByteString, ignoreCase: boolean): (text: ByteString) => number {
  const find = matchFinder(pattern, ignoreCase);
  return (text) => {
    let count = 0;
    for (let at = 0; at < text.length; count++) {
      const match = find(text, at, at === 0);
      if (!match) break;
      at = Math.max(match[1], match[0] + 1);
    }
    return count;
  };
}

/** Passes a change after which `needle` occurs more or less often than before. */
export function changesCount(needle: ByteString, isPattern: boolean, ignoreCase: boolean): ChangeTest {
  const count = (isPattern ? matchCounter : textCounter)(needle, ignoreCase);
  return (before, after) => count(before) !== count(after);
}

/** Passes a change that adds or removes a line that matches. */
export function changesLine(pattern: ByteString, ignoreCase: boolean): ChangeTest {
  const find = /\\[1-9]/.test(pattern) ? undefined : matchFinder(pattern, ignoreCase);
  const matches = find
    ? (line: ByteString): boolean => find(line.endsWith("\n") ? line : `${line}\n`, 0, true) !== undefined
    : lineMatcher(pattern, "extended", ignoreCase);
  return (before, after) => {
    const [old, now] = [linesOf(before), linesOf(after)];
    return diffLines(old, now).some(
      ({ beforeStart, beforeEnd, afterStart, afterEnd }) =>
        old.slice(beforeStart, beforeEnd).some(matches) || now.slice(afterStart, afterEnd).some(matches),
    );
  };
}
