import { type ByteString, isAscii } from "../bytes.js";

/** One word that a shell reads back as exactly `text`. */
export function shellQuote(text: ByteString): ByteString {
  return `'${text.replace(/['!]/g, "'\\$&'")}'`;
}

/** A word for a command that reel runs. Node passes only UTF-8 to a child, so the shell itself spells out other bytes. */
export function commandWord(text: ByteString): ByteString {
  if (isAscii(text)) return shellQuote(text);
  const octal = (run: ByteString): string => [...run].map((char) => `\\${char.charCodeAt(0).toString(8)}`).join("");
  return shellQuote(text).replace(/[\x80-\xff]+/g, (run) => `'"$(printf '${octal(run)}')"'`);
}

const WORD = /(?:'[^']*'|"(?:[^"\\]|\\.)*"|\\.|[^ \t\n'"\\])+/gs;

/** Splits at white space outside quotes, and removes quotes and backslashes. Undefined if a quote is not closed. */
export function splitWords(text: ByteString): ByteString[] | undefined {
  if (/[^ \t\n]/.test(text.replace(WORD, ""))) return undefined;
  const unquote = (_: string, single?: string, double?: string, escaped = ""): ByteString =>
    single ?? double?.replace(/\\(.)/gs, "$1") ?? escaped;
  return (text.match(WORD) ?? []).map((word) => word.replace(/'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)/gs, unquote));
}
