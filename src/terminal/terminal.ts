import { type ByteString, fromBuffer } from "../bytes.js";

export interface Sink {
  readonly isTerminal: boolean;
  /** The width of the terminal, if it is one. */
  readonly columns?: number | undefined;
  readonly rows?: number | undefined;
  /** Writes all of `data` before returning. Throws `OutputClosed` if nobody is reading any more. */
  write(data: Buffer): void;
}

export type Keyboard = NodeJS.ReadableStream & { setRawMode(isRaw: boolean): unknown };

/** The standard streams of one command. Tests supply their own. */
export interface Terminal {
  readonly stdout: Sink;
  readonly stderr: Sink;
  readStdin(): Buffer;
  /** Standard input a piece at a time, for input of any length. */
  stdinChunks?(): Iterable<Buffer>;
  /** Makes the process end by this signal, once the command has returned. */
  endBySignal?(signal: NodeJS.Signals): void;
  isInputTerminal?(): boolean;
  /** Standard input a key at a time, if it is a terminal. */
  keyboard?(): Keyboard;
}

/** The reader has gone, as after `reel log | head`. The command ends quietly. */
export class OutputClosed extends Error {}

/**
 * Starts reel's own colour sequences. It is written as its low byte, ESC, but is itself no byte: so no name or message
 * can hold it, and `defuse` can tell reel's colours from those that would hide or disguise text.
 */
export const OWN_ESCAPE = "\u011b";

const CONTROL = /\r\n|[\x01-\x08\x0b-\x1f\x7f]|\xc2[\x80-\x9f]/g;

/** Makes control characters visible, so that a name or message cannot drive the terminal. */
export function defuse(text: ByteString): ByteString {
  return text.replace(CONTROL, (found) => {
    if (found.length === 1) return `^${String.fromCharCode(found.charCodeAt(0) ^ 0x40)}`;
    return found.startsWith("\xc2") ? `<U+00${found.charCodeAt(1).toString(16).toUpperCase()}>` : found;
  });
}

/** As a shell reports a process that SIGPIPE ended. */
export const EXIT_ON_CLOSED_PIPE = 141;

/** Gives each line as soon as it is whole, as the other side may wait for the answer. */
export function* inputLines(terminal: Terminal): Generator<ByteString, undefined> {
  let unfinished = "";
  for (const chunk of terminal.stdinChunks?.() ?? [terminal.readStdin()]) {
    const [first = "", ...others] = fromBuffer(chunk).split("\n");
    unfinished += first;
    for (const next of others) {
      yield unfinished.replace(/\r$/, "");
      unfinished = next;
    }
  }
  if (unfinished !== "") yield unfinished;
}
