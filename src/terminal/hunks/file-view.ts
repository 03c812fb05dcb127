// One file's patch, as the chooser shows it.
import type { ByteString } from "../../bytes.js";
import { Choices, type Question } from "../../diff/patch/choices.js";
import { newLines, oldLines, type PatchHunk, type PatchLine, parsePatch } from "../../diff/patch/hunk.js";
import type { BlobSource } from "../../diff/renames/detect.js";
import type { PathChange } from "../../git/trees/changes.js";
import { paintAddedLine, paintLine } from "../patch/colors.js";
import { formatPatch, type PatchStyle } from "../patch/patch.js";
import { RESET } from "../text/color-spec.js";

const NO_NEWLINE = "\\ No newline at end of file";
const SUMMARY_RANGES_WIDTH = 20;
const SUMMARY_WIDTH = 80;

/** The first line and the number of lines on each side, as a header gives them. */
function rangesOf(hunk: PatchHunk): [old: string, now: string] {
  const range = (start: number, count: number): string => `${count === 0 ? start : start + 1},${count}`;
  return [range(hunk.oldStart, oldLines(hunk).length), range(hunk.newStart, newLines(hunk).length)];
}

export class FileView {
  readonly choices: Choices;
  /** Set where all that changed is content that cannot be shown. */
  readonly isBinary: boolean;
  readonly #header: ByteString[];
  /** The lines of the header that belong to the question on the mode or the deletion. */
  readonly #facts: ByteString[];

  constructor(
    blobs: BlobSource,
    change: PathChange,
    private readonly style: PatchStyle,
  ) {
    const { header, hunks } = parsePatch(formatPatch(blobs, change, { ...style, colors: undefined }));
    const isFact = (line: ByteString, place: number): boolean =>
      change.after ? /^(?:old|new) mode /.test(line) : place > 0;
    this.#facts = header.filter(isFact);
    this.#header = header.filter((line, place) => !isFact(line, place));
    this.isBinary = this.#facts.length === 0 && header.some((line) => line.startsWith("Binary files "));
    this.choices = new Choices(change, hunks);
  }

  get header(): ByteString {
    return this.#meta(this.#header, this.style.colors);
  }

  show({ kind, hunk }: Question, { isPlain = false } = {}): ByteString {
    const colors = isPlain ? undefined : this.style.colors;
    const facts = this.#meta(kind === "mode change" || kind === "deletion" ? this.#facts : [], colors);
    if (!hunk) return facts;
    const [old, now] = rangesOf(hunk).map((range) => range.replace(/,1$/, ""));
    const [ranges, { heading }] = [`@@ -${old} +${now} @@`, hunk];
    const header = colors
      ? `${colors.frag}${ranges}${RESET}${heading && `${colors.context} ${RESET}${colors.func}${heading}${RESET}`}`
      : ranges + (heading && ` ${heading}`);
    return `${facts}${header}\n${hunk.lines.map(this.#linePrinter(colors)).join("")}`;
  }

  /** A line for the list that `g` shows. */
  summarize({ hunk, isTaken }: Question, place: number): ByteString {
    const [old, now] = hunk ? rangesOf(hunk) : [];
    const first = hunk?.lines.find(({ sign }) => sign !== " ");
    const summary = ` -${old} +${now} `.padEnd(SUMMARY_RANGES_WIDTH) + (first ? first.sign + first.text : "");
    const mark = isTaken === undefined ? " " : isTaken ? "+" : "-";
    return `${mark}${String(place + 1).padStart(2)}: ${summary.slice(0, SUMMARY_WIDTH).replace(/\n$/, "")}\n`;
  }

  #meta(lines: readonly ByteString[], colors: PatchStyle["colors"]): ByteString {
    const paint = (line: ByteString): ByteString =>
      colors && !line.startsWith("Binary ") ? colors.meta + line.replace(/\t?$/, `${RESET}$&`) : line;
    return lines.map((line) => `${paint(line)}\n`).join("");
  }

  #linePrinter(colors: PatchStyle["colors"]): (line: PatchLine) => ByteString {
    if (!colors) return ({ sign, text }) => sign + text + (text.endsWith("\n") ? "" : `\n${NO_NEWLINE}\n`);
    const { checks } = this.style.driverOf(this.choices.change.path);
    return ({ sign, text }) => {
      const bare = text.replace(/\n$/, "");
      const painted =
        sign === "+"
          ? paintAddedLine(bare, colors, checks)
          : paintLine(sign === "-" ? colors.old : colors.context, sign + bare);
      return painted + (bare === text ? paintLine(colors.context, NO_NEWLINE) : "");
    };
  }
}
