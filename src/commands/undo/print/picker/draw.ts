// The lines on the screen of `reel undo -i`.
import type { ByteString } from "../../../../bytes.js";
import { printable } from "../../../../terminal/log/operations.js";
import { displayWidth, elide, expandTabs } from "../../../../terminal/text/columns.js";
import type { Color, Paint } from "../../../../terminal/ui.js";
import type { State } from "./state.js";

export interface Size {
  readonly columns: number;
  readonly rows: number;
}

export interface Content {
  readonly list: readonly ByteString[];
  readonly summary: readonly ByteString[];
  readonly patch: readonly ByteString[];
}

const PATCH_COLORS: Readonly<Record<string, Color>> = { "+": "green", "-": "red", "@": "cyan" };

/** How many rows the list has, or the patch while that is shown. */
export function pageHeight({ scrolled }: State, { rows }: Size): number {
  return Math.max(1, scrolled === undefined ? Math.floor((rows - 2) / 2) : rows - 1);
}

function visible(line: ByteString): ByteString {
  return line.split("\t").map(printable).join("\t");
}

function clip(line: ByteString, columns: number): ByteString {
  const text = expandTabs(visible(line.slice(0, columns * 16)));
  if (displayWidth(text) <= columns) return text;
  // A wide character that begins before the cut reaches one column beyond it.
  return columns < 3 ? text.replace(/[^ -~]/g, "").slice(0, columns) : elide(text, columns - 3, Infinity);
}

/** Breaks a line after a space where it can, and anywhere where it must. */
function fold(line: ByteString, columns: number): ByteString[] {
  const lines: ByteString[] = [];
  let [current, width] = ["", 0];
  for (const [character] of expandTabs(visible(line)).matchAll(/[\xc2-\xf4][\x80-\xbf]+|./gs)) {
    current += character;
    width += displayWidth(character);
    while (width > columns && current !== character) {
      const cut = current.lastIndexOf(" ", current.length - 2) + 1 || current.length - character.length;
      lines.push(current.slice(0, cut));
      current = current.slice(cut);
      width = displayWidth(current);
    }
  }
  return [...lines, current];
}

/** What scrolls while the patch is shown. */
export function fullPreview({ summary, patch }: Content, { columns }: Size): ByteString[] {
  return [...summary.flatMap((line) => fold(line, columns)), ...patch];
}

/** At most `size.rows` lines, none wider than `size.columns`, with the control characters in them made visible. */
export function draw(state: State, content: Content, size: Size, paint: Paint): ByteString[] {
  const { chosen, isAlone, scrolled } = state;
  const fit = (line: ByteString): ByteString => clip(line, size.columns);
  const padded = (lines: ByteString[], count: number): ByteString[] =>
    Array.from({ length: count }, (_, row) => lines[row] ?? "");
  const [height, preview] = [pageHeight(state, size), fullPreview(content, size)];
  const keys = `Enter do it  q quit  j/k move  p ${scrolled === undefined ? "patch" : "list"}`;
  const help = paint("dim", fit(`${keys}  u ${isAlone ? "with the later ones" : "this one alone"}`));
  if (scrolled !== undefined) {
    const shown = preview.slice(scrolled, scrolled + height).map((line) => {
      const color = PATCH_COLORS[line.charAt(0)];
      return color ? paint(color, fit(line)) : fit(line);
    });
    return [...padded(shown, height), help].slice(0, size.rows);
  }
  const top = Math.max(0, Math.min(chosen - Math.floor(height / 2), content.list.length - height));
  const list = content.list
    .slice(top, top + height)
    .map((line, row) => (top + row === chosen ? paint("bold", fit(`> ${line}`)) : fit(`  ${line}`)));
  const rule = size.rows > 5 ? [paint("dim", "-".repeat(size.columns))] : [];
  const room = Math.max(1, size.rows - list.length - rule.length - 1);
  if (preview.length > room && room > 1) preview[room - 1] = "(p shows the rest)";
  return [...list, ...rule, ...padded(preview.slice(0, room).map(fit), room), help].slice(0, size.rows);
}
