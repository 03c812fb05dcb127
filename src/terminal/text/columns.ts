// Laying text out by the columns it takes on a terminal.
import { type ByteString, isAscii, toText } from "../../bytes.js";

/** Begun by ESC, or by `OWN_ESCAPE`. */
const COLOR = /[\x1b\u011b]\[[\d;]*m/g;
const COLOR_OR_CHARACTER = /[\x1b\u011b]\[[\d;]*m|[\xc2-\xf4][\x80-\xbf]+|./gs;
const WIDE =
  /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]/u;
const INVISIBLE = /[\p{Mn}\p{Me}\p{Cf}\p{Cc}]/u;
const TAB_STOP = 8;

export function displayWidth(bytes: ByteString): number {
  const plain = bytes.replace(COLOR, "");
  if (isAscii(plain)) return plain.replace(/[\x00-\x1f\x7f]/g, "").length;
  let width = 0;
  for (const character of toText(plain)) width += INVISIBLE.test(character) ? 0 : WIDE.test(character) ? 2 : 1;
  return width;
}

export function expandTabs(line: ByteString): ByteString {
  if (!line.includes("\t")) return line;
  return line.replace(
    /([^\t]*)\t/gy,
    (_, cell: ByteString) => cell + " ".repeat(TAB_STOP - (displayWidth(cell) % TAB_STOP)),
  );
}

/** Puts `..` in place of the `count` columns from column `start`. */
export function elide(bytes: ByteString, start: number, count: number): ByteString {
  let column = 0;
  let dots = "..";
  return bytes.replace(COLOR_OR_CHARACTER, (character) => {
    const [from, width] = [column, displayWidth(character)];
    column += width;
    if (width === 0 || from < start || from >= start + count) return character;
    const replacement = dots;
    dots = "";
    return replacement;
  });
}

/** Fills paragraphs to `width`, or with a width of 0 only indents. */
export function wrap(text: ByteString, width: number, firstIndent: number, indent: number): ByteString {
  const margin = (isFirst: boolean): string => " ".repeat(isFirst ? firstIndent : indent);
  if (width === 0) return text.replace(/[^\n]*\n|[^\n]+/g, (line, at) => margin(at === 0) + line);
  // A line break stays unless a letter or digit follows it, which keeps lists and indented lines apart.
  const paragraphs = text.replace(/(?<=[^\n])\n(?=[A-Za-z0-9])/g, " ").split("\n");
  const lines: ByteString[] = [];
  for (const paragraph of paragraphs) {
    const isFirst = lines.length === 0 && text !== "";
    const [first = "", ...words] = paragraph.match(/[ \t]*[^ \t]+|[ \t]+/g) ?? [];
    let line = first === "" && !isFirst ? "" : margin(isFirst) + first;
    for (const word of words) {
      if (displayWidth(expandTabs(line + word)) <= width) {
        line += word;
      } else {
        lines.push(line);
        line = margin(false) + word.replace(/^[ \t]+/, "");
      }
    }
    lines.push(line);
  }
  return lines.join("\n");
}
