import { type ByteString, splitLines } from "../../bytes.js";
import { ReelError } from "../../errors.js";

const BYTE_ORDER_MARK = "\xef\xbb\xbf";

/** Where the text starts: past the UTF-8 byte-order mark, if an editor wrote one. */
export function textStart(content: ByteString): number {
  return content.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0;
}

/** Where the first NUL stands, as `file:line`. In a file that people edit, it is the sign of UTF-16. */
export function placeOfNul(content: ByteString, file: ByteString): ByteString | undefined {
  const first = content.indexOf("\0");
  return first < 0 ? undefined : `${file}:${content.slice(0, first).split("\n").length}`;
}

export function refuseNulInMessage(content: ByteString, file: ByteString): void {
  const place = placeOfNul(content, file);
  if (place === undefined) return;
  throw new ReelError(
    "invalid-argument",
    `${place}: a message cannot hold a NUL byte; if this is UTF-16, save it as UTF-8`,
  );
}

/** The lines of a file that people edit, whichever way their editor saved it. */
export function editedLines(content: ByteString): ByteString[] {
  return splitLines(content.slice(textStart(content))).map((line) => (line.endsWith("\r") ? line.slice(0, -1) : line));
}
