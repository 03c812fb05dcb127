// Lines up what two sides did to one text, and narrows the conflicts between them.
import type { ByteString } from "../../bytes.js";
import { diffLines, type Edit, type LineDiffOptions } from "../../diff/lines/diff.js";
import { lineKeyFor } from "../../diff/lines/whitespace.js";

export interface ThreeWay<T> {
  readonly base: T;
  readonly ours: T;
  readonly theirs: T;
}

export type Texts = ThreeWay<readonly ByteString[]>;

/** A stretch of all three texts in which at least one side made a change. */
export interface Chunk {
  /** Whose lines the result takes. `same` is a conflict whose sides proved equal. */
  readonly kind: "ours" | "theirs" | "same" | "conflict";
  readonly start: ThreeWay<number>;
  readonly end: ThreeWay<number>;
}

/** Conflicts with no more lines than this between them read better as one. */
const MAX_GAP = 3;

export function linesIn(texts: Texts, { start, end }: Chunk, side: keyof Texts): ByteString[] {
  return texts[side].slice(start[side], end[side]);
}

function append(chunks: Chunk[], chunk: Chunk): void {
  const last = chunks.at(-1);
  if (last && (chunk.start.ours <= last.end.ours || chunk.start.theirs <= last.end.theirs)) {
    chunks[chunks.length - 1] = {
      kind: last.kind === chunk.kind ? last.kind : "conflict",
      start: last.start,
      end: chunk.end,
    };
  } else {
    chunks.push(chunk);
  }
}

/** The chunk for an edit of one side, where the other side's lines lie `shift` below the base's. */
function oneSided(kind: "ours" | "theirs", edit: Edit, shift: number): Chunk {
  const at = (base: number, own: number): ThreeWay<number> =>
    kind === "ours" ? { base, ours: own, theirs: base + shift } : { base, ours: base + shift, theirs: own };
  return { kind, start: at(edit.beforeStart, edit.afterStart), end: at(edit.beforeEnd, edit.afterEnd) };
}

function conflictOf(ours: Edit, theirs: Edit): Chunk {
  const [start, end] = [Math.min(ours.beforeStart, theirs.beforeStart), Math.max(ours.beforeEnd, theirs.beforeEnd)];
  const startIn = (edit: Edit): number => edit.afterStart - edit.beforeStart + start;
  const endIn = (edit: Edit): number => edit.afterEnd - edit.beforeEnd + end;
  return {
    kind: "conflict",
    start: { base: start, ours: startIn(ours), theirs: startIn(theirs) },
    end: { base: end, ours: endIn(ours), theirs: endIn(theirs) },
  };
}

/** Edits that overlap or touch conflict, unless they are the same edit. */
export function chunksOf(
  texts: Texts,
  ourEdits: readonly Edit[],
  theirEdits: readonly Edit[],
  options: LineDiffOptions,
): Chunk[] {
  const keyOf = lineKeyFor(options.whitespace);
  const isSame = (ours: Edit, theirs: Edit): boolean =>
    ours.beforeStart === theirs.beforeStart &&
    ours.beforeEnd === theirs.beforeEnd &&
    ours.afterEnd - ours.afterStart === theirs.afterEnd - theirs.afterStart &&
    texts.ours
      .slice(ours.afterStart, ours.afterEnd)
      .every((line, n) => keyOf(line) === keyOf(texts.theirs[theirs.afterStart + n] as ByteString));
  const shiftAbove = (edit: Edit | undefined, text: readonly ByteString[]): number =>
    edit ? edit.afterStart - edit.beforeStart : text.length - texts.base.length;

  const chunks: Chunk[] = [];
  for (let [x, y] = [0, 0]; x < ourEdits.length || y < theirEdits.length; ) {
    const [ours, theirs] = [ourEdits[x], theirEdits[y]];
    if (ours && (!theirs || ours.beforeEnd < theirs.beforeStart)) {
      append(chunks, oneSided("ours", ours, shiftAbove(theirs, texts.theirs)));
      x++;
    } else if (theirs && (!ours || theirs.beforeEnd < ours.beforeStart)) {
      append(chunks, oneSided("theirs", theirs, shiftAbove(ours, texts.ours)));
      y++;
    } else if (ours && theirs) {
      if (!isSame(ours, theirs)) append(chunks, conflictOf(ours, theirs));
      if (ours.beforeEnd <= theirs.beforeEnd) x++;
      if (theirs.beforeEnd <= ours.beforeEnd) y++;
    }
  }
  return chunks;
}

/** Splits a conflict at the lines that its sides share. The parts no longer have base lines of their own. */
export function splitConflict(texts: Texts, chunk: Chunk, options: LineDiffOptions): Chunk[] {
  const { kind, start, end } = chunk;
  if (kind !== "conflict" || start.ours === end.ours || start.theirs === end.theirs) return [chunk];
  const edits = diffLines(linesIn(texts, chunk, "ours"), linesIn(texts, chunk, "theirs"), options);
  if (edits.length === 0) return [{ kind: "same", start, end }];
  return edits.map((edit) => ({
    kind,
    start: { base: start.base, ours: start.ours + edit.beforeStart, theirs: start.theirs + edit.afterStart },
    end: { base: end.base, ours: start.ours + edit.beforeEnd, theirs: start.theirs + edit.afterEnd },
  }));
}

/** Joins conflicts that lie close together and, if asked, those with no letter or digit between them. */
export function joinConflicts(texts: Texts, chunks: readonly Chunk[], acrossPunctuation: boolean): Chunk[] {
  const isSlight = (from: number, to: number): boolean =>
    to - from <= MAX_GAP || (acrossPunctuation && !texts.ours.slice(from, to).some((line) => /[A-Za-z0-9]/.test(line)));
  const joined: Chunk[] = [];
  for (const chunk of chunks) {
    const last = joined.at(-1);
    if (last?.kind === "conflict" && chunk.kind === "conflict" && isSlight(last.end.ours, chunk.start.ours)) {
      joined[joined.length - 1] = { ...last, end: chunk.end };
    } else {
      joined.push(chunk);
    }
  }
  return joined;
}

/** Moves the lines with which both sides begin or end out of a conflict, and leaves its base lines whole. */
export function trimConflict(texts: Texts, chunk: Chunk, options: LineDiffOptions): Chunk {
  if (chunk.kind !== "conflict") return chunk;
  const keysIn = (side: keyof Texts): ByteString[] => linesIn(texts, chunk, side).map(lineKeyFor(options.whitespace));
  const [ours, theirs] = [keysIn("ours"), keysIn("theirs")];
  const shorter = Math.min(ours.length, theirs.length);
  let [head, tail] = [0, 0];
  while (head < shorter && ours[head] === theirs[head]) head++;
  while (head + tail < shorter && ours.at(-1 - tail) === theirs.at(-1 - tail)) tail++;
  const moved = (at: ThreeWay<number>, by: number): ThreeWay<number> => ({
    ...at,
    ours: at.ours + by,
    theirs: at.theirs + by,
  });
  return { ...chunk, start: moved(chunk.start, head), end: moved(chunk.end, -tail) };
}
