// The `working-tree-encoding` attribute: blobs are UTF-8, and files are in the named encoding.
import { createRequire } from "node:module";
import { type ByteString, fromBuffer, lowerAscii, toBuffer } from "../../bytes.js";

/** Each direction gives undefined for what it cannot convert exactly. */
interface Codec {
  decode(data: Buffer): string | undefined;
  encode(text: string): Buffer | undefined;
}

interface UnicodeForm {
  readonly width: 2 | 4;
  readonly isBigEndian: boolean;
  readonly hasMark: boolean;
}

const MARK = "\ufeff";

/** Names differ in case and punctuation only. */
function canonical(encoding: ByteString): ByteString {
  return lowerAscii(encoding).replace(/[-_]/g, "");
}

function unicodeFormOf(encoding: ByteString): UnicodeForm | undefined {
  const [, bits, order, mark] = /^utf(16|32)(?:(le|be)(bom)?)?$/.exec(canonical(encoding)) ?? [];
  if (bits === undefined) return undefined;
  return { width: bits === "16" ? 2 : 4, isBigEndian: order === "be", hasMark: !order || mark !== undefined };
}

function markedOrder(data: Buffer, width: number): "le" | "be" | undefined {
  if (data.length < width) return undefined;
  return data.readUIntLE(0, width) === 0xfeff ? "le" : data.readUIntBE(0, width) === 0xfeff ? "be" : undefined;
}

/** A name that states the byte order forbids a byte-order mark, and one that does not requires it. */
export function markRuleBrokenBy(data: Buffer, encoding: ByteString): "required" | "prohibited" | undefined {
  const form = unicodeFormOf(encoding);
  if (!form || canonical(encoding).endsWith("bom")) return undefined;
  if (form.hasMark === (markedOrder(data, form.width) !== undefined)) return undefined;
  return form.hasMark ? "required" : "prohibited";
}

function decodeStrictly(label: string, data: Buffer): string | undefined {
  try {
    return new TextDecoder(label, { fatal: true, ignoreBOM: true }).decode(data);
  } catch (error) {
    if (error instanceof TypeError) return undefined;
    throw error;
  }
}

function iconv(): typeof import("iconv-lite") {
  return createRequire(import.meta.url)("iconv-lite");
}

function unicodeCodec({ width, isBigEndian, hasMark }: UnicodeForm): Codec {
  const usualOrder = isBigEndian ? "be" : "le";
  return {
    decode(data) {
      const marked = hasMark ? markedOrder(data, width) : undefined;
      const [body, order] = [data.subarray(marked ? width : 0), marked ?? usualOrder];
      if (width === 2) return decodeStrictly(`utf-16${order}`, body);
      const text = iconv().decode(body, `utf-32${order}`, { stripBOM: false });
      return !/\p{Surrogate}/u.test(text) && iconv().encode(text, `utf-32${order}`).equals(body) ? text : undefined;
    },
    encode(text) {
      const whole = hasMark ? MARK + text : text;
      if (width === 4) return iconv().encode(whole, `utf-32${usualOrder}`);
      const data = Buffer.from(whole, "utf16le");
      return isBigEndian ? data.swap16() : data;
    },
  };
}

/** Where the library follows Microsoft's Japanese tables, and Git's iconv the standard: theirs, then ours. */
const JIS = ["\uff5e\u2225\uff0d\uffe0\uffe1\uffe2", "\u301c\u2016\u2212\u00a2\u00a3\u00ac"] as const;
const SHIFT_JIS = [`${JIS[0]}\\~`, `${JIS[1]}\u00a5\u203e`] as const;

function translate(text: string, from: string, to: string): string {
  return [...from].reduce((result, char, place) => result.replaceAll(char, to.charAt(place)), text);
}

function legacyCodec(encoding: ByteString): Codec | undefined {
  const name = canonical(encoding);
  const library = iconv();
  if (/^(?:hex|base64|binary)$/.test(name) || !library.encodingExists(encoding)) return undefined;
  const [theirs, ours] = /^(?:shiftjis|sjis)$/.test(name) ? SHIFT_JIS : name === "eucjp" ? JIS : ["", ""];
  return {
    decode(data) {
      const text = library.decode(data, encoding, { stripBOM: false });
      const isExact = !text.includes("\ufffd") || (name === "gb18030" && library.encode(text, encoding).equals(data));
      return isExact ? translate(text, theirs, ours) : undefined;
    },
    encode(text) {
      const wanted = translate(text, ours, theirs);
      const data = library.encode(wanted, encoding);
      return library.decode(data, encoding, { stripBOM: false }) === wanted ? data : undefined;
    },
  };
}

/** EUC-JP has a wave dash and a wide tilde, which the library takes for one character. */
function withBothTildes(codec: Codec): Codec {
  return {
    decode(data) {
      const parts = fromBuffer(data)
        .split("\x8f\xa2\xb7")
        .map((part) => codec.decode(toBuffer(part)));
      return parts.includes(undefined) ? undefined : parts.join("\uff5e");
    },
    encode(text) {
      const parts = text.split("\u301c").map((part) => codec.encode(part)?.toString("latin1"));
      return parts.includes(undefined) ? undefined : toBuffer(parts.join("\xa1\xc1"));
    },
  };
}

function codecFor(encoding: ByteString): Codec | undefined {
  const form = unicodeFormOf(encoding);
  if (form) return unicodeCodec(form);
  const codec = legacyCodec(encoding);
  return codec && canonical(encoding) === "eucjp" ? withBothTildes(codec) : codec;
}

/** Undefined if the encoding is unknown, or `data` is not in it. */
export function toUtf8(data: Buffer, encoding: ByteString): Buffer | undefined {
  const text = codecFor(encoding)?.decode(data);
  return text === undefined ? undefined : Buffer.from(text, "utf8");
}

/** Undefined if the encoding is unknown or lacks one of the characters, or `data` is not UTF-8. */
export function fromUtf8(data: Buffer, encoding: ByteString): Buffer | undefined {
  const text = decodeStrictly("utf-8", data);
  return text === undefined ? undefined : codecFor(encoding)?.encode(text);
}

/** `list` is the value of `core.checkRoundtripEncoding`. */
export function isListed(encoding: ByteString, list: ByteString): boolean {
  return list.split(/[, \t]+/).some((name) => canonical(name) === canonical(encoding));
}
