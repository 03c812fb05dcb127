// The three-way merge of texts, line by line.
import type { ByteString } from "../../bytes.js";
import { diffLines, type LineDiffOptions } from "../../diff/lines/diff.js";
import { linesOf } from "../../diff/lines/lines.js";
import {
  type Chunk,
  chunksOf,
  joinConflicts,
  linesIn,
  splitConflict,
  type Texts,
  type ThreeWay,
  trimConflict,
} from "./chunks.js";

export type ConflictStyle = "merge" | "diff3" | "zdiff3";

interface TextMergeOptions extends LineDiffOptions {
  readonly labels: ThreeWay<ByteString>;
  readonly markerSize: number;
  readonly style: ConflictStyle;
  /** Settles every conflict. `union` takes our lines and then theirs. */
  readonly favor: "ours" | "theirs" | "union" | undefined;
  readonly joinsAcrossPunctuation: boolean;
}

/** Undefined if the text has no line ending to judge by. */
function usesCrlfAt(lines: readonly ByteString[], place: number): boolean | undefined {
  const line = lines[place]?.endsWith("\n") ? lines[place] : lines[place - 1];
  return line?.endsWith("\r\n");
}

/** Added lines end in CRLF only if the base begins so, and neither side disagrees just above the conflict. */
function lineEndingFor(texts: Texts, { start }: Chunk): ByteString {
  const agrees = (side: "ours" | "theirs"): boolean => usesCrlfAt(texts[side], Math.max(start[side] - 1, 0)) ?? true;
  return agrees("ours") && agrees("theirs") && usesCrlfAt(texts.base, 0) ? "\r\n" : "\n";
}

function render(texts: Texts, chunk: Chunk, { favor, labels, markerSize, style }: TextMergeOptions): ByteString {
  const textOf = (side: keyof Texts): ByteString => linesIn(texts, chunk, side).join("");
  const choice = chunk.kind === "conflict" ? favor : chunk.kind;
  if (choice === "ours" || choice === "same") return textOf("ours");
  if (choice === "theirs") return textOf("theirs");

  const ending = lineEndingFor(texts, chunk);
  const wholeLines = (side: keyof Texts): ByteString => {
    const text = textOf(side);
    return text === "" || text.endsWith("\n") ? text : text + ending;
  };
  if (choice === "union") return wholeLines("ours") + textOf("theirs");
  const marker = (sign: string, side?: keyof Texts): ByteString =>
    `${sign.repeat(markerSize)}${side ? ` ${labels[side]}` : ""}${ending}`;
  const base = style === "merge" ? "" : marker("|", "base") + wholeLines("base");
  return marker("<", "ours") + wholeLines("ours") + base + marker("=") + wholeLines("theirs") + marker(">", "theirs");
}

function narrow(texts: Texts, chunks: Chunk[], options: TextMergeOptions): Chunk[] {
  switch (options.style) {
    case "diff3":
      return chunks;
    case "zdiff3":
      return chunks.map((chunk) => trimConflict(texts, chunk, options));
    case "merge": {
      const parts = chunks.flatMap((chunk) => splitConflict(texts, chunk, options));
      return joinConflicts(texts, parts, options.joinsAcrossPunctuation);
    }
  }
}

export function mergeTexts(
  inputs: ThreeWay<ByteString>,
  options: TextMergeOptions,
): { text: ByteString; isClean: boolean } {
  const texts = { base: linesOf(inputs.base), ours: linesOf(inputs.ours), theirs: linesOf(inputs.theirs) };
  const ourEdits = diffLines(texts.base, texts.ours, options);
  if (ourEdits.length === 0) return { text: inputs.theirs, isClean: true };
  const theirEdits = diffLines(texts.base, texts.theirs, options);
  const chunks = narrow(texts, chunksOf(texts, ourEdits, theirEdits, options), options);

  let [text, done] = ["", 0];
  for (const chunk of chunks) {
    text += texts.ours.slice(done, chunk.start.ours).join("") + render(texts, chunk, options);
    done = chunk.end.ours;
  }
  return {
    text: text + texts.ours.slice(done).join(""),
    isClean: options.favor !== undefined || chunks.every((chunk) => chunk.kind !== "conflict"),
  };
}
