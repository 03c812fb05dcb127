// What --check reports about the lines that a change adds: faulty white space, and conflict markers.
import { type ByteString, fromBuffer, looksBinary, trimEnd } from "../../bytes.js";
import { contentOf } from "../../diff/line-counts.js";
import { diffLines } from "../../diff/lines/diff.js";
import { linesOf } from "../../diff/lines/lines.js";
import type { BlobSource } from "../../diff/renames/detect.js";
import type { DiffChange } from "../../engine/reading/diff.js";
import { paintAddedLine, type WhitespaceChecks } from "./colors.js";
import { blankLinesAtEnd } from "./hunks.js";
import type { PatchStyle } from "./patch.js";

function faultsIn(line: ByteString, { names, tabWidth }: WhitespaceChecks): string[] {
  const text = names.has("cr-at-eol") ? line.replace(/\r$/, "") : line;
  const body = names.has("blank-at-eol") ? trimEnd(text) : text;
  const indent = /^[ \t]*/.exec(body)?.[0] ?? "";
  const hasSpaceBeforeTab = names.has("space-before-tab") && indent.includes(" \t");
  const lastSpaces = indent.length - indent.lastIndexOf("\t") - 1;
  // A tab that is faulted for the space before it is not faulted again.
  const hasTab = (hasSpaceBeforeTab ? indent.replaceAll(" \t", "") : indent).includes("\t");
  return [
    body !== text && "trailing whitespace",
    hasSpaceBeforeTab && "space before tab in indent",
    names.has("indent-with-non-tab") && lastSpaces >= tabWidth && "indent with spaces",
    names.has("tab-in-indent") && hasTab && "tab in indent",
  ].filter((fault) => fault !== false);
}

/** Empty if all is well. */
export function formatFaults(blobs: BlobSource, change: DiffChange, style: PatchStyle): ByteString {
  const { path, source, before, after, oldPath = source?.path ?? path } = change;
  if (!after || before?.oid === after.oid) return "";
  const [oldData, newData] = [contentOf(blobs, oldPath, before), contentOf(blobs, path, after)];
  if (!newData || (blobs.isBinary?.(path) ?? looksBinary(newData))) return "";
  const [old, now] = [linesOf(oldData ? fromBuffer(oldData) : ""), linesOf(fromBuffer(newData))];
  const { checks, markerSize } = style.driverOf(path);
  const name = style.shorten(path);
  let output = "";
  for (const { afterStart, afterEnd } of diffLines(old, now)) {
    for (let at = afterStart; at < afterEnd; at++) {
      const line = now[at]?.replace(/\n$/, "") ?? "";
      if (/^(?:<+|=+|>+|\|+)(?![^ \t\r])/.exec(line)?.[0].length === markerSize)
        output += `${name}:${at + 1}: leftover conflict marker\n`;
      const faults = faultsIn(line, checks);
      if (faults.length === 0) continue;
      output += `${name}:${at + 1}: ${faults.join(", ")}.\n`;
      output += style.colors ? paintAddedLine(line, style.colors, checks) : `+${line}\n`;
    }
  }
  const blanks = checks.names.has("blank-at-eof") ? blankLinesAtEnd(now) : 0;
  if (blanks > blankLinesAtEnd(old)) output += `${name}:${now.length - blanks + 1}: new blank line at EOF.\n`;
  return output;
}
