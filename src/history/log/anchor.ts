// The newest applied record, kept outside the database because LevelDB drops damaged records without a word.
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { type DiskPath, exists, readBytes, rename, writeFile } from "../../system/disk.js";
import type { Hash } from "./codec.js";

export const LOG_FORMAT = 1;

/** How far a reflog has been read: its size then, and a checksum of its last line. */
export interface ReflogMark {
  readonly size: number;
  readonly lastLine: number;
}

export type ReflogMarks = ReadonlyMap<ByteString, ReflogMark>;

export interface Anchor {
  readonly sequence: number;
  readonly hash: Hash;
  /** Only a hint: without a mark, new reflog entries are found by the ref's last known value. */
  readonly marks: ReflogMarks;
}

export class DamagedLog extends ReelError {
  constructor(
    readonly problem: ByteString,
    cause?: unknown,
  ) {
    const hint =
      "Your repository is unaffected, and git and reel's reading commands still work.\n" +
      "Run 'reel repair': it keeps the damaged copy, and goes on from the records that are sound.";
    super("damaged-log", `the log is damaged: ${problem}`, { hint, cause });
  }
}

export function refuseNewerFormat(format: number): void {
  if (!(format > LOG_FORMAT)) return;
  throw new ReelError("unsupported", `the log is in format ${format}, and this reel reads up to format ${LOG_FORMAT}`, {
    hint: "Install a newer reel.",
  });
}

/** While this file exists, only `reel repair` may touch the log. */
export function repairMarkPath(directory: DiskPath): DiskPath {
  return `${directory}/repairing`;
}

export function refuseDuringRepair(directory: DiskPath): void {
  if (exists(repairMarkPath(directory))) throw new DamagedLog("its repair has not finished");
}

export function readAnchor(directory: DiskPath): Anchor | undefined {
  const text = readBytes(`${directory}/anchor`);
  if (text === undefined) return undefined;
  const format = Number(/^reel log format (\d+)\n/.exec(text)?.[1]);
  refuseNewerFormat(format);
  const [, sequence, hash] = /^.*\napplied (\d+) ([0-9a-f]{64})\n/.exec(text) ?? [];
  if (format !== LOG_FORMAT || !sequence || !hash) throw new DamagedLog("its anchor file is malformed");
  const marks = new Map<ByteString, ReflogMark>();
  for (const [, size, lastLine, ref = ""] of text.matchAll(/^reflog (\d+) (\d+) (.+)$/gm)) {
    marks.set(ref, { size: Number(size), lastLine: Number(lastLine) });
  }
  return { sequence: Number(sequence), hash, marks };
}

export function writeAnchor(directory: DiskPath, { sequence, hash, marks }: Anchor): void {
  const lines = [...marks].map(([ref, { size, lastLine }]) => `reflog ${size} ${lastLine} ${ref}\n`);
  const text = `reel log format ${LOG_FORMAT}\napplied ${sequence} ${hash}\n${lines.join("")}`;
  writeFile(`${directory}/anchor.new`, text, { sync: true });
  rename(`${directory}/anchor.new`, `${directory}/anchor`);
}
