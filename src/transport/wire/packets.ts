// Git's framing: packets with four hex digits of length. All that is read here comes from a stranger.
import { type ByteString, toBuffer } from "../../bytes.js";
import { ReelError } from "../../errors.js";

export const FLUSH = "0000";
export const DELIMITER = "0001";

const HEADER_SIZE = 4;
const MAX_PACKET_SIZE = 65520;
/** For the lines of one reply, which are kept in memory. Enough for three million refs. */
const MAX_TEXT_SIZE = 256 * 2 ** 20;

/** A remote's words, with nothing left in them that a terminal would obey. */
export function printable(text: ByteString): ByteString {
  return text.replace(/[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]|\xc2[\x80-\x9f]/g, "?");
}

export function oneLine(text: ByteString): ByteString {
  return printable(text.slice(0, 1000).replace(/[\r\n]+$/, "")).replace(/[\r\n]/g, " ");
}

export function protocolError(problem: ByteString): ReelError {
  return new ReelError("protocol-error", `protocol error: ${oneLine(problem)}`);
}

export function unexpected(line: ByteString | undefined, expected: string): ReelError {
  return protocolError(`expected ${expected}, got ${line === undefined ? "nothing" : `'${line.slice(0, 200)}'`}`);
}

export function remoteError(message: ByteString): ReelError {
  return new ReelError("remote-error", `remote error: ${oneLine(message)}`);
}

export function hungUp(): ReelError {
  return new ReelError("connection-failed", "the remote end hung up unexpectedly");
}

/** One packet for each line. */
export function packets(lines: readonly ByteString[], ending = "\n"): ByteString {
  const frame = (line: ByteString): ByteString => {
    const size = HEADER_SIZE + line.length + ending.length;
    if (size > MAX_PACKET_SIZE) throw new ReelError("limit-exceeded", "a line is too long for Git's protocol");
    return size.toString(16).padStart(HEADER_SIZE, "0") + line + ending;
  };
  return lines.map(frame).join("");
}

/** Takes from its source only as much as is asked for, so a slow reader slows the sender. */
export class PacketReader {
  /** Whether the last section ended with a delimiter, so that another follows. */
  hasNextSection = false;
  private readonly chunks: AsyncIterator<Buffer>;
  private buffered = toBuffer("");
  private textSize = 0;

  constructor(source: AsyncIterable<Buffer>) {
    this.chunks = source[Symbol.asyncIterator]();
  }

  /** The next packet's content, or undefined at the end of a section. */
  async packet(): Promise<Buffer | undefined> {
    if (this.buffered.length < HEADER_SIZE) await this.fill(HEADER_SIZE);
    const header = this.take(HEADER_SIZE).toString("latin1");
    this.hasNextSection = header === DELIMITER;
    if (header === FLUSH || header === DELIMITER) return undefined;
    const size = /^[0-9a-f]{4}$/i.test(header) ? Number.parseInt(header, 16) : 0;
    if (size < HEADER_SIZE || size > MAX_PACKET_SIZE) throw protocolError(`bad line length '${header}'`);
    if (this.buffered.length < size - HEADER_SIZE) await this.fill(size - HEADER_SIZE);
    const data = this.take(size - HEADER_SIZE);
    if (data.toString("latin1", 0, 4) === "ERR ") throw remoteError(data.toString("latin1", 4));
    return data;
  }

  /** The next packet without its line feed, or undefined at the end of a section. */
  async line(): Promise<ByteString | undefined> {
    const data = await this.packet();
    if (!data) return undefined;
    this.textSize += Math.max(data.length, 64);
    if (this.textSize > MAX_TEXT_SIZE) throw new ReelError("limit-exceeded", "the remote's reply is too long");
    return data.toString("latin1", 0, data.at(-1) === 0x0a ? data.length - 1 : data.length);
  }

  /** The lines up to the end of the section. */
  async section(): Promise<ByteString[]> {
    const lines: ByteString[] = [];
    for (let line = await this.line(); line !== undefined; line = await this.line()) lines.push(line);
    return lines;
  }

  /** All that is left, without framing. */
  async *rest(): AsyncGenerator<Buffer> {
    if (this.buffered.length > 0) yield this.take(this.buffered.length);
    for (let next = await this.chunks.next(); !next.done; next = await this.chunks.next()) yield next.value;
  }

  private take(size: number): Buffer {
    const taken = this.buffered.subarray(0, size);
    this.buffered = this.buffered.subarray(size);
    return taken;
  }

  private async fill(size: number): Promise<void> {
    const parts = [this.buffered];
    for (let have = this.buffered.length; have < size; ) {
      const next = await this.chunks.next();
      if (next.done) throw hungUp();
      parts.push(next.value);
      have += next.value.length;
    }
    this.buffered = Buffer.concat(parts);
  }
}
