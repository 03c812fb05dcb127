// Trailers: the `Key: value` lines in the last paragraph of a message.
import { type ByteString, lowerAscii, splitLines, trimEnd } from "../../bytes.js";
import type { Config } from "../config/config.js";

export interface Trailer {
  /** Undefined for a line of other text among the trailers. */
  readonly key: ByteString | undefined;
  /** With its continuation lines. */
  readonly value: ByteString;
  /** As it was written, without the last newline. */
  readonly text: ByteString;
}

const OWN_TRAILERS = /^(?:Signed-off-by: |\(cherry picked from commit )/;
const CONTINUATION = /^[ \t]/;

export function separatorsOf(config: Config | undefined): ByteString {
  return config?.get("trailer.separators") ?? ":";
}

export function splitTrailer(text: ByteString, separators: ByteString): Trailer {
  const [head = "", key] = /^([A-Za-z0-9-]+)[ \t]*/.exec(text) ?? [];
  const separator = text[head.length];
  if (key === undefined || separator === undefined || !separators.includes(separator))
    return { key: undefined, value: text, text };
  return { key, value: trimEnd(text.slice(head.length + 1)).replace(/^[ \t\n]+/, ""), text };
}

/** The NAME of the `trailer.NAME.*` settings that apply to a key. The start of a name or of its `key` is enough. */
export function configuredName(config: Config | undefined, key: ByteString): ByteString | undefined {
  const starts = (text: ByteString): boolean => lowerAscii(text).startsWith(lowerAscii(key));
  return config?.subsections("trailer").find((name) => starts(name) || starts(config.get(`trailer.${name}.key`) ?? ""));
}

/** All trailers; or at least a quarter, with one that Git itself writes or that is configured. */
export function isTrailerBlock(paragraph: readonly ByteString[], config?: Config): boolean {
  const lines = paragraph.filter((line, index) => index === 0 || !CONTINUATION.test(line));
  const keys = lines.map((line) => splitTrailer(line, separatorsOf(config)).key);
  const count = lines.filter((line, index) => keys[index] !== undefined || OWN_TRAILERS.test(line)).length;
  const isKnown =
    lines.some((line) => OWN_TRAILERS.test(line)) || keys.some((key) => key && configuredName(config, key));
  return count === lines.length || (isKnown && count * 4 >= lines.length);
}

/** The entries of a message's trailer block, in order. The first paragraph is never one. */
export function parseTrailers(message: ByteString, config?: Config, commentChar: ByteString = "#"): Trailer[] {
  const lines = splitLines(message).filter((line) => !line.startsWith(commentChar));
  while (lines.length > 0 && trimEnd(lines.at(-1) ?? "") === "") lines.pop();
  const gap = lines.findLastIndex((line) => trimEnd(line) === "");
  const paragraph = lines.slice(gap + 1);
  if (gap < 0 || !isTrailerBlock(paragraph, config)) return [];
  const separators = separatorsOf(config);
  const trailers: Trailer[] = [];
  for (const line of paragraph) {
    const continues = CONTINUATION.test(line) && trailers.at(-1)?.key !== undefined;
    trailers.push(splitTrailer(continues ? `${trailers.pop()?.text}\n${line}` : line, separators));
  }
  return trailers;
}
