// Git's long-running filter protocol, version 2: one child converts every file of a command.
import { type ByteString, fromBuffer, toBuffer } from "../../bytes.js";
import { hasCode, ReelError } from "../../errors.js";
import type { RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { failedWith } from "../../system/disk.js";
import { Coprocess } from "./coprocess.js";

export type Direction = "clean" | "smudge";
export type Sink = (chunk: Buffer) => void;
/** Content that is handed over in pieces. A piece is valid only until the sink returns. */
export type Source = (take: Sink) => void;

const HEADER_SIZE = 4;
const MAX_PAYLOAD = 65516;
const FLUSH = "0000";

export class FilterProcess {
  #child: Coprocess | undefined;
  #capabilities = new Set<ByteString>();

  constructor(
    private readonly repo: GitRepo,
    private readonly command: ByteString,
  ) {}

  /** What `take` has received counts only if the answer is `done`. */
  convert(direction: Direction, path: RepoPath, source: Source, take: Sink): "done" | "failed" | "declined" {
    const child = this.#child ?? this.#start();
    if (!this.#capabilities.has(direction)) return "declined";
    let status: ByteString | undefined;
    try {
      status = exchange(child, direction, path, source, take);
    } catch (error) {
      if (!isBreakdown(error)) throw error;
    } finally {
      child.relayComplaints();
      // The conversation is out of step, so the next file gets a new child.
      if (status !== "success" && status !== "error" && status !== "abort") this.#kill();
    }
    if (status === "abort") this.#capabilities.delete(direction);
    return status === "success" ? "done" : "failed";
  }

  close(): void {
    this.#child?.end();
    this.#child = undefined;
  }

  #kill(): void {
    this.#child?.kill();
    this.#child = undefined;
  }

  #start(): Coprocess {
    const child = Coprocess.start(this.repo, this.command);
    this.#child = child;
    try {
      this.#capabilities = shakeHands(child);
      return child;
    } catch (error) {
      this.#kill();
      if (!isBreakdown(error)) throw error;
      const reason = error.code === "io" ? "it hung up" : error.rawMessage;
      throw new ReelError("filter-failed", `cannot start the filter '${this.command}': ${reason}`, {
        hint: "Check that it is installed, and speaks Git's long-running filter protocol.",
      });
    }
  }
}

function isBreakdown(error: unknown): error is ReelError {
  return failedWith(error, "EPIPE") || hasCode(error, "protocol-error");
}

function shakeHands(child: Coprocess): Set<ByteString> {
  writeList(child, ["git-filter-client", "version=2"]);
  if (readList(child).join("\n") !== "git-filter-server\nversion=2")
    throw new ReelError("protocol-error", "its greeting is not that of version 2");
  writeList(child, ["capability=clean", "capability=smudge"]);
  return new Set(valuesOf(readList(child), "capability"));
}

/** Returns the filter's last word on the file. */
function exchange(
  child: Coprocess,
  direction: Direction,
  path: RepoPath,
  source: Source,
  take: Sink,
): ByteString | undefined {
  writeList(child, [`command=${direction}`, `pathname=${path}`]);
  source((chunk) => {
    for (let at = 0; at < chunk.length; at += MAX_PAYLOAD) child.write(packet(chunk.subarray(at, at + MAX_PAYLOAD)));
  });
  child.write(toBuffer(FLUSH));
  const status = valuesOf(readList(child), "status").at(-1);
  if (status !== "success") return status;
  for (let chunk = readPacket(child); chunk; chunk = readPacket(child)) take(chunk);
  return valuesOf(readList(child), "status").at(-1) ?? status;
}

function valuesOf(lines: readonly ByteString[], key: string): ByteString[] {
  return lines.filter((line) => line.startsWith(`${key}=`)).map((line) => line.slice(key.length + 1));
}

function packet(payload: Buffer): Buffer {
  return Buffer.concat([toBuffer((payload.length + HEADER_SIZE).toString(16).padStart(HEADER_SIZE, "0")), payload]);
}

function writeList(child: Coprocess, lines: readonly ByteString[]): void {
  child.write(Buffer.concat([...lines.map((line) => packet(toBuffer(`${line}\n`))), toBuffer(FLUSH)]));
}

/** Undefined for a flush. */
function readPacket(child: Coprocess): Buffer | undefined {
  const read = (length: number): Buffer => {
    const data = child.read(length);
    if (!data) throw new ReelError("protocol-error", "it hung up");
    return data;
  };
  const header = fromBuffer(read(HEADER_SIZE));
  if (header === FLUSH) return undefined;
  const length = /^[0-9a-f]{4}$/i.test(header) ? Number.parseInt(header, 16) - HEADER_SIZE : -1;
  if (length < 0 || length > MAX_PAYLOAD)
    throw new ReelError("protocol-error", "it sent something that is not a packet");
  return read(length);
}

const MAX_LIST_LENGTH = 1000;

function readList(child: Coprocess): ByteString[] {
  const lines: ByteString[] = [];
  for (let line = readPacket(child); line; line = readPacket(child)) {
    if (lines.push(fromBuffer(line).replace(/\n$/, "")) > MAX_LIST_LENGTH)
      throw new ReelError("protocol-error", "it sent a list without end");
  }
  return lines;
}
