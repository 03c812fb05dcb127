import { type ByteString, lowerAscii } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { textStart } from "../text/text-file.js";

interface Span {
  readonly start: number;
  readonly end: number;
}

/** A meaningful piece of a config file. Only white space lies between pieces. */
export type ConfigPiece = Span &
  (
    | { readonly kind: "comment" }
    | { readonly kind: "section"; readonly name: ByteString }
    /** Ends after its line feed. A null value is a key without `=`. */
    | { readonly kind: "variable"; readonly name: ByteString; readonly value: ByteString | null }
  );

const SECTION = /\[([A-Za-z0-9.-]*)(?:[ \t\r]+"((?:[^"\\\n]|\\[^\n])*)")?\]/y;
const KEY = /([A-Za-z][A-Za-z0-9-]*)[ \t]*(=|\r?\n|$)/y;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", b: "\b", '"': '"', "\\": "\\", "\n": "" };

/** A variable's name as Git compares it: only the subsection keeps its case. */
export function canonicalName(name: ByteString): ByteString {
  const first = name.indexOf(".");
  const last = name.lastIndexOf(".");
  if (first === last) return lowerAscii(name);
  return lowerAscii(name.slice(0, first)) + name.slice(first, last) + lowerAscii(name.slice(last));
}

export function checkName(name: ByteString): void {
  if (!/^[A-Za-z0-9-]+\.(?:[^\n\0]*\.)?[A-Za-z][A-Za-z0-9-]*$/.test(name)) {
    throw new ReelError("bad-config", `invalid config key: ${name}`, {
      hint: "A key has the form section.name or section.subsection.name.",
    });
  }
}

/** Splits a config file into its pieces, with canonical names. `file` is for error messages. */
export function parseConfigText(text: ByteString, file: ByteString): ConfigPiece[] {
  const pieces: ConfigPiece[] = [];
  let section = "";
  let at = textStart(text);

  const fail = (): never => {
    const line = text.slice(0, at).split("\n").length;
    throw new ReelError("bad-config", `bad config line ${line} in file ${file}`);
  };
  const take = (pattern: RegExp): RegExpExecArray => {
    pattern.lastIndex = at;
    const match = pattern.exec(text) ?? fail();
    at = pattern.lastIndex;
    return match;
  };
  const peek = (): string => {
    if (text.startsWith("\r\n", at)) at++;
    return text[at] ?? "\n";
  };
  const skipComment = (): void => {
    const end = text.indexOf("\n", at);
    at = end < 0 ? text.length : end;
  };
  const readValue = (): ByteString => {
    let value = "";
    let space = "";
    let isQuoted = false;
    for (let char = peek(); char !== "\n"; char = peek()) {
      if (!isQuoted && (char === "#" || char === ";")) {
        skipComment();
        break;
      }
      at++;
      if (!isQuoted && " \t\r".includes(char)) {
        if (value !== "") space += char;
        continue;
      }
      value += space;
      space = "";
      if (char === '"') {
        isQuoted = !isQuoted;
      } else if (char === "\\") {
        value += ESCAPES[peek()] ?? fail();
        at++;
      } else {
        value += char;
      }
    }
    if (isQuoted) fail();
    at = Math.min(at + 1, text.length);
    return value;
  };

  while (at < text.length) {
    const start = at;
    const char = text.charAt(at);
    if (" \t\r\n".includes(char)) {
      at++;
    } else if (char === "#" || char === ";") {
      skipComment();
      pieces.push({ kind: "comment", start, end: at });
    } else if (char === "[") {
      const [, name = "", subsection] = take(SECTION);
      section = lowerAscii(name) + (subsection === undefined ? "" : `.${subsection.replace(/\\(.)/gs, "$1")}`);
      if (section === "") fail();
      pieces.push({ kind: "section", name: section, start, end: at });
    } else {
      const [, key = "", separator] = take(KEY);
      const value = separator === "=" ? readValue() : null;
      const name = section === "" ? lowerAscii(key) : `${section}.${lowerAscii(key)}`;
      pieces.push({ kind: "variable", name, value, start, end: at });
    }
  }
  return pieces;
}
