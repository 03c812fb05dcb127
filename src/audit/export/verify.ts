// Checks an export by itself, with no repository.

import type { ByteString } from "../../bytes.js";
import { hasCode, ReelError } from "../../errors.js";
import type { Hash } from "../../history/log/codec.js";
import { NO_TIP, type Tip } from "../../history/log/log.js";
import { formatPosition } from "../../history/log/records.js";
import { type Monitor, report } from "../../progress.js";
import { type DiskPath, OpenFile } from "../../system/disk.js";
import { Chain, problemIn } from "../checks/chain.js";
import type { FoundSeal } from "../seals/seals.js";
import { parseExportLine } from "./format.js";
import type { StoredRecord } from "./pages.js";

const CHUNK_SIZE = 1 << 20;
const MAX_LINE = 1 << 28;

interface ExportReport {
  readonly records: number;
  readonly events: number;
  readonly first: string | undefined;
  readonly last: { readonly id: string; readonly sequence: number; readonly hash: Hash } | undefined;
  /** For an export from a cursor, the record that it claims to follow. */
  readonly startsAfter: { readonly sequence: number; readonly hash: Hash } | undefined;
  readonly seals: readonly FoundSeal[];
}

function damagedExport(problem: ByteString): ReelError {
  return new ReelError("damaged-log", `the export is damaged: ${problem}`);
}

/** Throws "damaged-log" at the first line that is wrong, or if no record has the hash `head`. */
export function verifyExport(chunks: Iterable<Buffer>, head?: Hash, monitor?: Monitor): ExportReport {
  let chain: Chain | undefined;
  let [start, number, records, hasHead] = [NO_TIP, 0, 0, head === undefined];
  let first: string | undefined;
  for (const line of linesOf(chunks)) {
    number++;
    if (line === "" || line === "\r") continue;
    const record = parseExportLine(line);
    if (typeof record === "string") throw damagedExport(`line ${number}: ${record}`);
    if (!chain) {
      [start, first] = [tipBefore(record), formatPosition(record.content)];
      chain = new Chain(start);
    }
    try {
      chain.add(record);
    } catch (error) {
      if (!hasCode(error, "damaged-log")) throw error;
      throw damagedExport(`line ${number}: ${problemIn(error)}`);
    }
    hasHead ||= record.hash === head;
    if (++records % 1000 === 0) report(monitor, "Verifying steps", records);
  }
  if (!hasHead) throw damagedExport(`no record has the hash ${head}: its end is cut off, or it was rewritten`);
  return {
    records,
    events: chain?.events ?? 0,
    first,
    last: chain && { id: formatPosition(chain.tip), sequence: chain.tip.sequence, hash: chain.tip.hash },
    startsAfter: start === NO_TIP ? undefined : { sequence: start.sequence, hash: start.hash },
    seals: chain?.seals ?? [],
  };
}

function tipBefore({ content: { sequence, operation, step, header }, previous }: StoredRecord): Tip {
  if (sequence <= 1) return NO_TIP;
  return { sequence: sequence - 1, hash: previous, operation: header ? operation - 1 : operation, step: step - 1 };
}

function* linesOf(chunks: Iterable<Buffer>): Generator<ByteString> {
  let partial = "";
  for (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += CHUNK_SIZE) {
      const lines = chunk.toString("latin1", at, at + CHUNK_SIZE).split("\n");
      lines[0] = partial + lines[0];
      partial = lines.pop() ?? "";
      yield* lines;
      if (partial.length > MAX_LINE) throw damagedExport("a line is longer than 256 MiB");
    }
  }
  yield partial;
}

/** Reads a file or pipe in order. Each chunk is valid until the next. */
export function* fileChunks(path: DiskPath): Generator<Buffer> {
  const file = OpenFile.forReading(path);
  if (!file) throw new ReelError("not-found", `there is no file '${path}'`);
  try {
    const buffer = Buffer.allocUnsafe(CHUNK_SIZE);
    for (let count = file.readNext(buffer); count > 0; count = file.readNext(buffer)) yield buffer.subarray(0, count);
  } finally {
    file.close();
  }
}
