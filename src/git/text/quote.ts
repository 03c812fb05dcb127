import { type ByteString, fromText, toText } from "../../bytes.js";
import { shellQuote } from "../../system/shell-quote.js";

const NAMED_ESCAPES: Readonly<Record<string, string>> = {
  "\x07": "a",
  "\b": "b",
  "\t": "t",
  "\n": "n",
  "\v": "v",
  "\f": "f",
  "\r": "r",
  '"': '"',
  "\\": "\\",
};

interface QuoteStyle {
  /** Whether bytes above 0x7F are escaped, as under `core.quotePath`. */
  readonly highBytes: boolean;
  /** Whether a space alone calls for quotes, as in the short status. */
  readonly spaces?: boolean;
}

/** A path as Git prints it: unchanged, or in double quotes with C escapes. */
export function quotePath(path: ByteString, style: QuoteStyle = { highBytes: false }): ByteString {
  const escaped = path.replace(
    style.highBytes ? /[\x00-\x1f"\\\x7f-\xff]/g : /[\x00-\x1f"\\\x7f]/g,
    (byte) => `\\${NAMED_ESCAPES[byte] ?? byte.charCodeAt(0).toString(8).padStart(3, "0")}`,
  );
  return escaped.length !== path.length || (style.spaces && path.includes(" ")) ? `"${escaped}"` : path;
}

/** Reads the C escapes in what stood between double quotes. */
export function unescapePath(quoted: ByteString): ByteString {
  return quoted.replace(/\\([0-3][0-7]{2}|.)/gs, (_, code: string) =>
    code.length === 3
      ? String.fromCharCode(Number.parseInt(code, 8))
      : (Object.keys(NAMED_ESCAPES).find((byte) => NAMED_ESCAPES[byte] === code) ?? code),
  );
}

/** A word as one would type it: quoted only if a shell needs that. */
export function quoteForShell(word: ByteString): ByteString {
  return /^[\w@%+=:,./-][\w@%+=:,./^~-]*$/.test(word) ? word : shellQuote(word);
}

/** For JSON, which holds text. A name that is not UTF-8 is given as Git quotes it, so that no byte is lost. */
export function losslessText(bytes: ByteString): string {
  return fromText(toText(bytes)) === bytes ? toText(bytes) : quotePath(bytes, { highBytes: true });
}
