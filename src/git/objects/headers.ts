// The layout that commits and tags share: header lines, an empty line, a message.
import type { ByteString } from "../../bytes.js";

/** A value may span lines, as a signature does. */
export type Header = readonly [name: ByteString, value: ByteString];

export function parseHeaders(text: ByteString): { headers: Header[]; message: ByteString } {
  const headers: [ByteString, ByteString][] = [];
  let at = 0;
  while (at < text.length && text[at] !== "\n") {
    const lineFeed = text.indexOf("\n", at);
    const line = text.slice(at, lineFeed < 0 ? undefined : lineFeed);
    const space = line.indexOf(" ");
    const previous = headers.at(-1);
    if (space === 0 && previous) previous[1] += `\n${line.slice(1)}`;
    else headers.push(space < 0 ? [line, ""] : [line.slice(0, space), line.slice(space + 1)]);
    at += line.length + 1;
  }
  return { headers, message: text.slice(at + 1) };
}

export function serializeHeaders(headers: readonly Header[], message: ByteString): Buffer {
  const lines = headers.map(([name, value]) => `${name} ${value.replaceAll("\n", "\n ")}\n`);
  return Buffer.from(`${lines.join("")}\n${message}`, "latin1");
}

export function headerValue(headers: readonly Header[], name: string): ByteString | undefined {
  return headers.find((header) => header[0] === name)?.[1];
}
