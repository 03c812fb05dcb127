// One file of a merge or a conflict, in Git's combined format.
import { type ByteString, fromBuffer, trimEnd } from "../../bytes.js";
import { type CombinedRow, combineLines, type MarkedLine, nextRow } from "../../diff/lines/combined.js";
import { linesOf } from "../../diff/lines/lines.js";
import type { BlobSource } from "../../diff/renames/detect.js";
import type { CombinedChange } from "../../engine/reading/log/diff.js";
import { ZERO_OID } from "../../git/objects/object.js";
import { formatMode, type ListStyle, letterOf } from "../diff/changes.js";
import { RESET } from "../text/color-spec.js";
import { paintLine } from "./colors.js";
import { type PatchStyle, readForPatch } from "./patch.js";

export function formatCombinedName({ path, changes, after }: CombinedChange, style: ListStyle): ByteString {
  const versions = [...changes.map(({ before }) => before), after];
  const ids = versions.map((version) => style.abbreviate?.(version?.oid ?? ZERO_OID));
  const raw = `${":".repeat(changes.length)}${[...versions.map(formatMode), ...ids].join(" ")} `;
  const letters = changes.map(letterOf).join("") + (style.quote ? "\t" : "\0");
  const name = style.quote ? `${style.quote(path)}\n` : `${path}\0`;
  return (style.format === "raw" ? raw : "") + (style.format === "name-only" ? "" : letters) + name;
}

export function formatCombinedPatch(
  blobs: BlobSource,
  { path, changes, after }: CombinedChange,
  style: PatchStyle,
  { isDense = true, isInWorkTree = false } = {},
): ByteString {
  const { colors, quote, prefixes, abbreviate } = style;
  const meta = (line: ByteString): ByteString => (colors ? `${colors.meta}${line}${RESET}\n` : `${line}\n`);
  const parents = changes.map(({ before }) => before);
  const ids = parents.map((parent) => abbreviate(parent?.oid ?? ZERO_OID));
  let header = meta(`diff --${isDense ? "cc" : "combined"} ${quote(path)}`);
  header += meta(`index ${ids.join(",")}..${abbreviate(after && !isInWorkTree ? after.oid : ZERO_OID)}`);
  const isNew = parents.every((parent) => !parent);
  const hasNewMode = parents.some((parent) => parent?.mode !== after?.mode);
  const modes = `mode ${parents.map(formatMode).join(",")}`;
  if (isNew) header += meta(`new file mode ${formatMode(after)}`);
  else if (!after) header += meta(`deleted file ${modes}`);
  else if (hasNewMode) header += `${modes}..${formatMode(after)}${colors ? RESET : ""}\n`;

  const contents = [after, ...parents].map((version) => readForPatch(blobs, path, version, style));
  if (contents.some(({ isBinary }) => isBinary)) return `${header}Binary files differ\n`;
  const [result = [], ...sides] = contents.map(({ data }) => linesOf(data ? fromBuffer(data) : ""));
  const hunks = after ? formatRows(combineLines(sides, result, style, isDense), sides.length, style) : "";
  if (hunks === "" && !hasNewMode && !isInWorkTree) return "";
  const [from, to] = [isNew ? "/dev/null" : quote(prefixes[0] + path), after ? quote(prefixes[1] + path) : "/dev/null"];
  return header + meta(`--- ${from}`) + meta(`+++ ${to}`) + hunks;
}

function formatRows(rows: readonly CombinedRow[], count: number, { colors, context }: PatchStyle): ByteString {
  const bits = Array.from({ length: count }, (_, parent) => 1n << BigInt(parent));
  const line = ({ text, parents }: MarkedLine, sign: string, color: string | undefined): ByteString => {
    const marked = bits.map((bit) => (parents & bit ? sign : " ")).join("") + text.replace(/\n$/, "");
    return color === undefined ? `${marked}\n` : paintLine(color, marked);
  };
  const lengthsIn = (part: readonly CombinedRow[]): number[] =>
    bits.map((bit) =>
      part.reduce(
        (sum, { text, parents, lost }) =>
          sum + lost.filter((each) => each.parents & bit).length + (text === "" || parents & bit ? 0 : 1),
        0,
      ),
    );
  const fence = "@".repeat(count + 1);
  let places = bits.map(() => 1);
  let output = "";
  for (let end = 0, start = nextRow(rows, 0, true); start < rows.length; start = nextRow(rows, end, true)) {
    const skipped = rows.slice(end, start);
    end = nextRow(rows, start, false);
    const hunk = rows.slice(start, end);
    const isPrinted = ({ text, parents }: CombinedRow): boolean => text !== "" && (context > 0 || parents !== 0n);
    const unprinted = hunk.filter((row) => row.text !== "" && !isPrinted(row)).length;
    const starts = lengthsIn(skipped).map((length, parent) => length + (places[parent] ?? 0));
    const lengths = lengthsIn(hunk);
    places = lengths.map((length, parent) => length + (starts[parent] ?? 0));
    const ranges = lengths.map((length, parent) => `-${starts[parent]},${length - unprinted}`).join(" ");
    const range = `${fence} ${ranges} +${start + 1},${hunk.filter(isPrinted).length} ${fence}`;
    // Git drops the heading's last character.
    const above = skipped.findLast(({ text }) => /^[A-Za-z_$]/.test(text))?.text ?? "";
    const heading = trimEnd(above.slice(0, 40)).slice(0, -1);
    output += colors
      ? `${colors.frag}${range}${heading && `${RESET}${colors.context} ${RESET}${colors.func}${heading}`}${RESET}\n`
      : `${range}${heading && ` ${heading}`}\n`;
    for (const row of hunk) {
      for (const lost of row.hidesLost ? [] : row.lost) output += line(lost, "-", colors?.old);
      if (isPrinted(row)) output += line(row, "+", row.parents === 0n ? colors?.context : colors?.new);
    }
  }
  return output;
}
