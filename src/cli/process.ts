// This process's arguments, variables and standard streams, as bytes.
import { createRequire } from "node:module";
import { type ByteString, fromText } from "../bytes.js";
import { ReelError, systemCode } from "../errors.js";
import { readFile, realPath } from "../system/disk.js";
import { commandWord } from "../system/shell-quote.js";
import { OutputClosed, type Sink, type Terminal } from "../terminal/terminal.js";
import type { Surroundings } from "./main.js";

const require = createRequire(import.meta.url);
const fs: typeof import("node:fs") = require("node:fs");

/** Node decodes arguments as UTF-8 and loses what is not; Linux still has the bytes. */
export function processArguments(): ByteString[] {
  const words = process.argv.slice(2);
  const raw = words.some((word) => word.includes("\ufffd")) ? readFile("/proc/self/cmdline") : undefined;
  return (
    raw
      ?.toString("latin1")
      .split("\0")
      .slice(-words.length - 1, -1) ?? words.map(fromText)
  );
}

/** A script that asks on the terminal, wherever the standard streams lead, and prints the answer. */
function promptScript(prompt: ByteString, isSecret: boolean): ByteString {
  const hide = `saved=$(stty -g) && trap 'stty "$saved"; echo >&0' EXIT && trap 'exit 1' INT TERM && stty -echo`;
  const ask = `printf %s ${commandWord(prompt)} >&0 && IFS= read -r answer && printf %s "$answer"`;
  return ["exec 2>/dev/null <>/dev/tty", ...(isSecret ? [hide] : []), ask].join(" && ");
}

export function processSurroundings(): Surroundings {
  const variables = Object.fromEntries(
    Object.entries(process.env).map(([name, value]) => [name, fromText(value ?? "")]),
  );
  return { cwd: realPath(".") ?? "/", variables, promptScript };
}

/** Repeats a read or write on a stream that another process has made non-blocking. */
function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (systemCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

// `process.stdout` would load the stream and network libraries, and would queue output without bound.
function sink(descriptor: number): Sink {
  return {
    isTerminal: fs.fstatSync(descriptor).isCharacterDevice() && require("node:tty").isatty(descriptor),
    get columns(): number | undefined {
      return this.isTerminal ? (descriptor === 1 ? process.stdout : process.stderr).columns || undefined : undefined;
    },
    get rows(): number | undefined {
      return this.isTerminal ? (descriptor === 1 ? process.stdout : process.stderr).rows : undefined;
    },
    write(data) {
      try {
        for (let done = 0; done < data.length; ) done += whenReady(() => fs.writeSync(descriptor, data, done));
      } catch (error) {
        if (systemCode(error) === "EPIPE") throw new OutputClosed();
        throw new ReelError("io", `cannot write the output: ${systemCode(error)}`, { cause: error });
      }
    },
  };
}

function* stdinChunks(): Generator<Buffer> {
  for (;;) {
    const chunk = Buffer.allocUnsafe(1 << 16);
    const count = whenReady(() => fs.readSync(0, chunk));
    if (count === 0) return;
    yield chunk.subarray(0, count);
  }
}

function endBySignal(signal: NodeJS.Signals): void {
  process.once("exit", () => process.kill(process.pid, signal));
}

export function processTerminal(): Terminal {
  return {
    stdout: sink(1),
    stderr: sink(2),
    endBySignal,
    readStdin: () => Buffer.concat([...stdinChunks()]),
    stdinChunks,
    keyboard: () => process.stdin,
    isInputTerminal: () => require("node:tty").isatty(0),
  };
}
