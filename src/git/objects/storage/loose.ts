// Loose objects: a file each, named by the id, that holds the prefix and the content as one zlib stream.
import { toBuffer } from "../../../bytes.js";
import { DamagedData, unlessDamaged } from "../../../kernels/damage.js";
import { kernels } from "../../../kernels/load.js";
import type { Pointer, Span } from "../../../kernels/memory.js";
import { deflate } from "../../../kernels/zlib/deflate.js";
import {
  type InflateSource,
  inflateStart,
  MAX_EXPANSION,
  MIN_WINDOW,
  wrongSize,
} from "../../../kernels/zlib/inflate.js";
import { type DiskPath, listDirectory, OpenFile, stat } from "../../../system/disk.js";
import { objectPrefix } from "../hash.js";
import { type GitObject, isOid, type ObjectType, type Oid } from "../object.js";
import { checkStructureSize, gather, type ObjectHeader, type StoredObject, streamContent } from "./stored.js";

const MAX_PREFIX = 32;
const WINDOW_SIZE = 1 << 16;

export function loosePath(directory: DiskPath, oid: Oid): DiskPath {
  return `${directory}/${oid.slice(0, 2)}/${oid.slice(2)}`;
}

/** The ids of the loose objects that start with two given digits. */
export function listLoose(directory: DiskPath, firstByte: string): Oid[] {
  return listDirectory(`${directory}/${firstByte}`)
    .map((entry) => firstByte + entry.name)
    .filter(isOid);
}

export function encodeLoose({ type, data }: GitObject, level: number): Buffer {
  return deflate(Buffer.concat([toBuffer(objectPrefix(type, data.length)), data]), level);
}

/** An open loose file, which stays readable even if a repack removes it. Whoever opens it closes it. */
export class LooseObject implements StoredObject, InflateSource {
  private readonly block: Pointer = kernels().memory.allocate(WINDOW_SIZE);
  private start = 0;
  private end = 0;

  private constructor(
    private readonly file: OpenFile,
    private readonly fileSize: number,
  ) {}

  static open(path: DiskPath): LooseObject | undefined {
    const status = stat(path);
    const file = status?.isFile() ? OpenFile.forReading(path) : undefined;
    return status && file && new LooseObject(file, status.size);
  }

  close(): void {
    kernels().memory.release(this.block);
    this.file.close();
  }

  window(position: number): Span {
    if (position < this.start || Math.min(position + MIN_WINDOW, this.fileSize) > this.end) {
      const target = kernels().memory.view(this.block, Math.min(WINDOW_SIZE, this.fileSize - position));
      this.end = position + this.file.read(target, position);
      this.start = position;
    }
    return { pointer: this.block + position - this.start, length: this.end - position };
  }

  header(): ObjectHeader {
    if (this.fileSize === 0) throw new DamagedData(`the file '${this.file.path}' is empty`);
    const start = inflateStart(this, 0, MAX_PREFIX, ({ pointer, length }) =>
      kernels().memory.bytes.toString("latin1", pointer, pointer + Math.min(length, MAX_PREFIX)),
    );
    const match = /^(blob|tree|commit|tag) (0|[1-9]\d*)\0/.exec(start);
    if (!match) throw new DamagedData("its header is invalid");
    const size = Number(match[2]);
    if (size > this.fileSize * MAX_EXPANSION) throw wrongSize();
    return { type: match[1] as ObjectType, size };
  }

  read(): GitObject {
    const header = this.header();
    checkStructureSize(header.type, header.size);
    return { type: header.type, data: gather(header.size, (onChunk) => this.stream(onChunk, header)) };
  }

  stream(onChunk: (chunk: Span) => void, { type, size } = this.header()): void {
    const end = streamContent(this, { position: 0, skipped: objectPrefix(type, size).length, size }, onChunk);
    if (end !== this.fileSize) throw new DamagedData("other bytes follow it in its file");
  }
}

/** Whether there is a file at `path` that inflates to its end. One that a crash left empty or cut does not. */
export function isSoundLoose(path: DiskPath): boolean {
  const object = LooseObject.open(path);
  if (!object) return false;
  try {
    const inflates = (): boolean => {
      object.stream(() => {});
      return true;
    };
    return unlessDamaged(inflates) ?? false;
  } finally {
    object.close();
  }
}
