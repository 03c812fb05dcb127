import { type ByteString, splitLines } from "../bytes.js";

const BYTE_ORDER_MARK = "\xef\xbb\xbf";

/** Where the text starts: past the UTF-8 byte-order mark, if an editor wrote one. */
export function textStart(content: ByteString): number {
  return content.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0;
}

/** The lines of a file that people edit, whichever way their editor saved it. */
export function editedLines(content: ByteString): ByteString[] {
  return splitLines(content.slice(textStart(content))).map((line) => (line.endsWith("\r") ? line.slice(0, -1) : line));
}
