// Hands each line of a file down to the parents that have it too, until it rests with the commit that brought it.
import { type ByteString, fromBuffer } from "../../bytes.js";
import { diffLines, type Edit, type LineDiffOptions } from "../../diff/lines/diff.js";
import { linesOf } from "../../diff/lines/lines.js";
import { corruptObject, type Oid } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import { DateQueue } from "../../git/revisions/queue.js";
import type { Origin, Origins } from "./origins.js";

/** Lines counted from 0, without the end. */
export interface LineRange {
  readonly start: number;
  readonly end: number;
}

/** Neighbouring lines: where they start in the final file, and where in an earlier version. Counted from 0. */
interface Run {
  readonly line: number;
  readonly sourceLine: number;
  count: number;
}

export interface Attribution extends Run {
  readonly origin: Origin;
  /** The same file in the first parent that has it. */
  readonly previous: Origin | undefined;
  /** The search ended here, so the lines may be older. */
  readonly isBoundary: boolean;
}

interface BlameOptions {
  readonly ranges: readonly LineRange[];
  readonly diff: LineDiffOptions;
  readonly firstParent: boolean;
  readonly rootIsBoundary: boolean;
  /** Whether the search may go on to this commit's parents. */
  readonly isInRange: (commit: Oid) => boolean;
  readonly textOf: (origin: Origin) => ByteString;
}

interface Suspect {
  readonly origin: Origin;
  readonly date: number;
  /** How many commits led here, this one included. */
  readonly depth: number;
  readonly runs: Run[];
  text: ByteString | undefined;
}

const TAIL_BLOCK = 1024;

/** Where each line of `start` that is in the ranges comes from, in the order of the file. */
export async function blame(origins: Origins, start: Origin, options: BlameOptions): Promise<Attribution[]> {
  const queue = new DateQueue<Suspect>();
  const waiting = new Map<ByteString, Suspect>();
  const found: Attribution[] = [];
  const visited = new Set<Oid>();
  const suspect = (origin: Origin, runs: Run[], text: ByteString | undefined, depth: number): void => {
    if (runs.length === 0) return;
    const known = waiting.get(keyOf(origin));
    if (known) {
      for (const run of runs) known.runs.push(run);
      return;
    }
    // Only a commit that is stored under a false id can close a loop.
    if (depth > visited.add(origin.commit).size) throw corruptObject(origin.commit, "its history loops");
    const added = { origin, date: origins.node(origin.commit).date, depth, runs, text };
    waiting.set(keyOf(origin), added);
    queue.push(added);
  };

  const asked = options.ranges.map(({ start: line, end }) => ({ line, sourceLine: line, count: end - line }));
  suspect(start, asked, undefined, 1);
  for (let next = queue.pop(); next; next = queue.pop()) {
    const { origin } = next;
    waiting.delete(keyOf(origin));
    const { parents } = origins.node(origin.commit);
    const isInRange = options.isInRange(origin.commit);
    const sources = isInRange
      ? await origins.sourcesOf(origin, parents.slice(0, options.firstParent ? 1 : undefined))
      : [];
    const [previous] = sources;
    if (previous?.version.oid === origin.version.oid) {
      suspect(previous, next.runs, next.text, next.depth + 1);
      continue;
    }
    let { runs } = next;
    for (const source of sources) {
      if (runs.length === 0) break;
      next.text ??= options.textOf(origin);
      const text = options.textOf(source);
      const { inherited, own } = divide(runs, editsBetween(text, next.text, options.diff));
      suspect(source, inherited, text, next.depth + 1);
      runs = own;
    }
    const isBoundary = !isInRange || (parents.length === 0 && options.rootIsBoundary);
    for (const run of runs) found.push({ ...run, origin, previous, isBoundary });
  }
  return joined(found);
}

/** A file's content as the text that is blamed, after the conversion that its path may call for. */
export function textReader(
  origins: Origins,
  converterOf: (path: RepoPath) => ((data: Buffer) => Buffer) | undefined,
): BlameOptions["textOf"] {
  return (origin) => {
    const data = origins.content(origin);
    return fromBuffer(converterOf(origin.path)?.(data) ?? data);
  };
}

function keyOf({ commit, path }: Origin): ByteString {
  return commit + path;
}

/** Git drops a common tail in whole blocks before it compares without context, which can move an edit. */
function editsBetween(before: ByteString, after: ByteString, options: LineDiffOptions): Edit[] {
  const block = (text: ByteString, tail: number): ByteString => text.slice(-tail - TAIL_BLOCK, text.length - tail);
  const shorter = Math.min(before.length, after.length);
  let tail = 0;
  while (tail + TAIL_BLOCK <= shorter && block(before, tail) === block(after, tail)) tail += TAIL_BLOCK;
  const lineEnd = before.indexOf("\n", before.length - tail);
  const dropped = lineEnd < 0 ? 0 : before.length - lineEnd - 1;
  const kept = (text: ByteString): ByteString[] => linesOf(text.slice(0, text.length - dropped));
  return diffLines(kept(before), kept(after), options);
}

/** Splits runs into those that the edits made, and those that were there before, renumbered as they were then. */
function divide(runs: readonly Run[], edits: readonly Edit[]): { inherited: Run[]; own: Run[] } {
  const inherited: Run[] = [];
  const own: Run[] = [];
  let first = 0;
  for (const run of runs.toSorted((a, b) => a.sourceLine - b.sourceLine)) {
    while ((edits[first]?.afterEnd ?? Infinity) <= run.sourceLine) first++;
    const end = run.sourceLine + run.count;
    for (let at = run.sourceLine, index = first; at < end; ) {
      while ((edits[index]?.afterEnd ?? Infinity) <= at) index++;
      const [passed, edit] = [edits[index - 1], edits[index]];
      const isEdited = edit !== undefined && edit.afterStart <= at;
      const stop = Math.min(end, isEdited ? edit.afterEnd : (edit?.afterStart ?? end));
      const shift = isEdited || !passed ? 0 : passed.beforeEnd - passed.afterEnd;
      (isEdited ? own : inherited).push({
        line: run.line + at - run.sourceLine,
        sourceLine: at + shift,
        count: stop - at,
      });
      at = stop;
    }
  }
  return { inherited, own };
}

function joined(found: Attribution[]): Attribution[] {
  const result: Attribution[] = [];
  for (const next of found.sort((a, b) => a.line - b.line)) {
    const last = result.at(-1);
    const follows = last && last.line + last.count === next.line && last.sourceLine + last.count === next.sourceLine;
    if (follows && keyOf(last.origin) === keyOf(next.origin)) last.count += next.count;
    else result.push(next);
  }
  return result;
}
