/**
 * Bytes held in a string, one per character.
 *
 * Git's paths, ref names, messages and settings are bytes in no fixed encoding. Held this way they survive unchanged,
 * serve as `Map` keys, and sort with `<` exactly as Git sorts them. Every string inside the engine is of this kind;
 * Unicode text is converted where it enters and leaves.
 */
export type ByteString = string & { readonly [encoding]?: "bytes" };

/** An ordinary Unicode string. The compiler takes a plain `string` for either kind, but neither for the other. */
export type Text = string & { readonly [encoding]?: "unicode" };

declare const encoding: unique symbol;

const NOT_ASCII = /[^\x00-\x7f]/;

export function isAscii(value: string): boolean {
  return !NOT_ASCII.test(value);
}

/** Encodes Unicode text as UTF-8. */
export function fromText(text: Text): ByteString {
  return isAscii(text) ? (text as string) : Buffer.from(text, "utf8").toString("latin1");
}

/** Decodes as UTF-8, for people and for interfaces that take only text. Invalid sequences become U+FFFD. */
export function toText(bytes: ByteString): Text {
  return isAscii(bytes) ? (bytes as string) : Buffer.from(bytes, "latin1").toString("utf8");
}

export function fromBuffer(buffer: Uint8Array): ByteString {
  return Buffer.from(buffer.buffer, buffer.byteOffset, buffer.byteLength).toString("latin1");
}

export function toBuffer(bytes: ByteString): Buffer {
  return Buffer.from(bytes, "latin1");
}

/** Git takes content for binary if it finds a NUL this near the start. */
export const SNIFFED_BYTES = 8000;

export function looksBinary(data: Buffer): boolean {
  return data.subarray(0, SNIFFED_BYTES).includes(0);
}

export function compareBytes(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Unlike `String.trimEnd`, leaves byte 0xA0 alone: it ends many UTF-8 characters. The same goes for `\s`. */
export function trimEnd(bytes: ByteString): ByteString {
  let end = bytes.length;
  while (end > 0 && " \t\r\n".includes(bytes.charAt(end - 1))) end--;
  return bytes.slice(0, end);
}

export function trim(bytes: ByteString): ByteString {
  return trimEnd(bytes.replace(/^[ \t\r\n]+/, ""));
}

/** Unlike `String.toLowerCase`, leaves bytes above 0x7F alone. */
export function lowerAscii(bytes: ByteString): ByteString {
  return isAscii(bytes) ? bytes.toLowerCase() : bytes.replace(/[A-Z]+/g, (run) => run.toLowerCase());
}

/** The lines of `bytes` without their line feeds. A final line feed does not start another line. */
export function splitLines(bytes: ByteString): ByteString[] {
  const lines = bytes.split("\n");
  if (lines.at(-1) === "") lines.pop();
  return lines;
}
