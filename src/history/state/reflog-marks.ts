// Remembers how far each reflog has been read, to find what other programs have added since.
import { type ByteString, splitLines } from "../../bytes.js";
import { ZERO_OID } from "../../git/objects/object.js";
import { parseReflog, type ReflogEntry } from "../../git/refs/reflog.js";
import type { RefStore, RefValue } from "../../git/refs/store.js";
import { OpenFile, readBytes, stat } from "../../system/disk.js";
import type { ReflogMark, ReflogMarks } from "../log/anchor.js";
import { parseReflogMessage, type ReflogMeaning, reflogKind } from "./reflog-messages.js";
import type { State } from "./state.js";

const TAIL_SIZE = 1 << 12;
export const NO_REFLOG: ReflogMark = { size: 0, lastLine: 0 };

/** Whether the anchor keeps a mark for this reflog. Other refs can be very many, so theirs are read only if they moved. */
export function isMarked(ref: ByteString): boolean {
  return ref === "HEAD" || ref.startsWith("refs/heads/");
}

/** FNV-1a, over as much of a line as a mark reads. */
function checksum(line: ByteString): number {
  let hash = 0x811c9dc5;
  for (let at = Math.max(0, line.length - TAIL_SIZE + 1); at < line.length; at++) {
    hash = Math.imul(hash ^ line.charCodeAt(at), 0x01000193);
  }
  return hash >>> 0;
}

function markOf(size: number, tail: ByteString): ReflogMark {
  return size === 0 ? NO_REFLOG : { size, lastLine: checksum(splitLines(tail.slice(-TAIL_SIZE)).at(-1) ?? "") };
}

export function markAtEnd(refs: RefStore, ref: ByteString): ReflogMark {
  const mark = OpenFile.forReading(refs.reflogPathOf(ref))?.use((file) => {
    const stats = file.stat();
    const size = stats.isFile() ? Number(stats.size) : 0;
    const tail = Buffer.allocUnsafe(Math.min(size, TAIL_SIZE));
    file.read(tail, size - tail.length);
    return markOf(size, tail.toString("latin1"));
  });
  return mark ?? NO_REFLOG;
}

/** The mark that leaves the last `count` entries unread. */
export function markBefore(refs: RefStore, ref: ByteString, count: number): ReflogMark {
  const lines = splitLines(readBytes(refs.reflogPathOf(ref)) ?? "");
  const text = lines
    .slice(0, Math.max(lines.length - count, 0))
    .map((line) => `${line}\n`)
    .join("");
  return markOf(text.length, text);
}

export function markAll(refs: RefStore, state: State): ReflogMarks {
  return new Map(["HEAD", ...state.refs.keys()].filter(isMarked).map((ref) => [ref, markAtEnd(refs, ref)]));
}

export interface ParsedEntry extends ReflogEntry, ReflogMeaning {}

/** The part of a reflog that the log has not recorded yet. */
export interface ReflogTail {
  readonly entries: ParsedEntry[];
  readonly mark: ReflogMark;
  readonly modifiedAtMs: number;
}

/** What a reflog has gained since `mark`, or failing that since its ref held `known`. Undefined if it is unchanged. */
export function readTail(
  refs: RefStore,
  ref: ByteString,
  mark: ReflogMark | undefined,
  known: RefValue | undefined,
  hasMoved: boolean,
): ReflogTail | undefined {
  const stats = stat(refs.reflogPathOf(ref));
  if (mark && !hasMoved && mark.size === (stats?.size ?? 0)) return undefined;
  const text = readBytes(refs.reflogPathOf(ref)) ?? "";
  const start = mark && findMark(text, mark);
  const entries = start !== undefined ? parseReflog(text.slice(start)) : hasMoved ? entriesSince(text, known) : [];
  const parsed = entries.map((entry) => ({ ...entry, ...parseReflogMessage(entry.message) }));
  return { entries: parsed, mark: markOf(text.length, text), modifiedAtMs: stats?.mtimeMs ?? 0 };
}

/** Where the marked line ends. Expiry rewrites a reflog, so the line may have moved up, or be gone. */
function findMark(text: ByteString, mark: ReflogMark): number | undefined {
  if (mark.size === 0) return 0;
  for (let end = text.lastIndexOf("\n", mark.size - 1); end > 0; ) {
    const start = text.lastIndexOf("\n", end - 1);
    if (checksum(text.slice(start + 1, end)) === mark.lastLine) return end + 1;
    end = start;
  }
  return undefined;
}

function entriesSince(text: ByteString, known: RefValue | undefined): ReflogEntry[] {
  const entries = parseReflog(text);
  // A renamed or copied branch inherits entries that are not its own.
  const first = entries.findLastIndex(
    ({ from, message }) =>
      from === (known ?? ZERO_OID) || ["branch-rename", "branch-copy"].includes(reflogKind(message)),
  );
  return first < 0 ? [] : entries.slice(first);
}
