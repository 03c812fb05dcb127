// Git's glob language, shared by pathspecs, ignore rules, attributes and conditional includes.
import { type ByteString, lowerAscii } from "../../bytes.js";

interface GlobOptions {
  /** Wildcards stop at a slash, and only `**` between slashes crosses one. */
  readonly pathname?: boolean;
  readonly ignoreCase?: boolean;
}

export type Glob = (text: ByteString) => boolean;

/** A byte, a table of the bytes that match, or one of the wildcards below. */
type Token = number | Uint8Array;
const ONE_BYTE = -1;
const WITHIN_NAME = -2;
const ANYTHING = -3;
const DIRECTORIES = -4;
const SLASH = 0x2f;

const NAMED_CLASSES: Readonly<Record<string, RegExp>> = {
  alnum: /[0-9A-Za-z]/,
  alpha: /[A-Za-z]/,
  blank: /[ \t]/,
  cntrl: /[\x00-\x1f\x7f]/,
  digit: /[0-9]/,
  graph: /[!-~]/,
  lower: /[a-z]/,
  print: /[ -~]/,
  punct: /[!-/:-@[-`{-~]/,
  space: /[ \t\r\n]/,
  upper: /[A-Z]/,
  xdigit: /[0-9A-Fa-f]/,
};

/** The length of the part of `pattern` before its first special character. */
export function literalLength(pattern: ByteString): number {
  const special = pattern.search(/[*?[\\]/);
  return special < 0 ? pattern.length : special;
}

export function wildmatch(pattern: ByteString, text: ByteString, options: GlobOptions = {}): boolean {
  return compileGlob(pattern, options)(text);
}

/** Prepares a pattern for many matches. A malformed pattern matches nothing. */
export function compileGlob(pattern: ByteString, options: GlobOptions = {}): Glob {
  const glob = compileForFoldedText(pattern, options);
  return options.ignoreCase ? (text) => glob(lowerAscii(text)) : glob;
}

function compileForFoldedText(pattern: ByteString, options: GlobOptions): Glob {
  const pathname = options.pathname ?? false;
  const folded = options.ignoreCase ? lowerAscii(pattern) : pattern;
  const head = folded.slice(0, literalLength(folded));
  if (head === folded) return (text) => text === head;
  const tokens = tokenize(pattern, options);
  if (!tokens) return () => false;
  // Most texts fail on the literal ends, which the engine compares far faster than the loop does.
  let tailStart = folded.length;
  while (!"*?]\\/".includes(folded.charAt(tailStart - 1))) tailStart--;
  const tail = folded.slice(tailStart);
  return (text) => text.endsWith(tail) && text.startsWith(head) && matchTokens(tokens, text, pathname);
}

function tokenize(pattern: ByteString, { pathname, ignoreCase }: GlobOptions): Token[] | undefined {
  const tokens: Token[] = [];
  for (let at = 0; at < pattern.length; ) {
    const start = at;
    const char = pattern.charAt(at++);
    if (char === "*") {
      while (pattern[at] === "*") at++;
      const startsName = at - start > 1 && (start === 0 || pattern[start - 1] === "/");
      if (!pathname || (startsName && (at === pattern.length || pattern.startsWith("\\/", at)))) {
        tokens.push(ANYTHING);
      } else if (startsName && pattern[at] === "/") {
        tokens.push(DIRECTORIES);
        at++;
      } else {
        tokens.push(WITHIN_NAME);
      }
    } else if (char === "?") {
      tokens.push(ONE_BYTE);
    } else if (char === "[") {
      const members = new Uint8Array(256);
      at = readBracket(pattern, at, members, ignoreCase ?? false);
      if (at < 0) return undefined;
      if (pathname) members[SLASH] = 0;
      tokens.push(members);
    } else {
      const literal = char === "\\" ? pattern.charAt(at++) : char;
      if (literal === "") return undefined;
      tokens.push((ignoreCase ? lowerAscii(literal) : literal).charCodeAt(0));
    }
  }
  return tokens;
}

/** Fills `members` from the bracket expression whose body is at `start`. Returns its end, or -1 if it is malformed. */
function readBracket(pattern: ByteString, start: number, members: Uint8Array, ignoreCase: boolean): number {
  const isNegated = pattern[start] === "!" || pattern[start] === "^";
  let at = isNegated ? start + 1 : start;
  let rangeStart = -1;
  const readByte = (): number => {
    if (pattern[at] === "\\") at++;
    return pattern.charCodeAt(at++);
  };
  do {
    if (at >= pattern.length) return -1;
    const close = pattern.startsWith("[:", at) ? pattern.indexOf("]", at + 2) : -1;
    if (close > at + 2 && pattern[close - 1] === ":") {
      const name = pattern.slice(at + 2, close - 1);
      if (!Object.hasOwn(NAMED_CLASSES, name)) return -1;
      for (let byte = 0; byte < 128; byte++) {
        if (NAMED_CLASSES[name]?.test(String.fromCharCode(byte))) members[byte] = 1;
      }
      at = close + 1;
      rangeStart = -1;
    } else if (pattern[at] === "-" && rangeStart >= 0 && pattern[at + 1] !== "]") {
      at++;
      members.fill(1, rangeStart, readByte() + 1);
      rangeStart = -1;
    } else {
      rangeStart = readByte();
      members[rangeStart] = 1;
    }
  } while (pattern[at] !== "]");
  if (ignoreCase) for (let upper = 0x41; upper <= 0x5a; upper++) if (members[upper]) members[upper + 0x20] = 1;
  if (isNegated) members.set(members.map((member) => member ^ 1));
  return at + 1;
}

/**
 * Only the latest wildcard of each kind is ever widened: whatever an earlier one could take, it can take instead.
 * That keeps the cost polynomial.
 */
function matchTokens(tokens: readonly Token[], text: ByteString, pathname: boolean): boolean {
  let next = 0;
  let at = 0;
  let narrow = -1;
  let narrowEnd = 0;
  let wide = -1;
  let wideEnd = 0;
  while (next < tokens.length || at < text.length) {
    const token = tokens[next];
    if (token === WITHIN_NAME) {
      narrow = next++;
      narrowEnd = at;
    } else if (token === ANYTHING || token === DIRECTORIES) {
      if (token === ANYTHING && next === tokens.length - 1) return true;
      wide = next++;
      wideEnd = at;
      narrow = -1;
    } else if (at < text.length && accepts(token, text.charCodeAt(at), pathname)) {
      next++;
      at++;
    } else if (narrow >= 0 && narrowEnd < text.length && text.charCodeAt(narrowEnd) !== SLASH) {
      next = narrow + 1;
      at = ++narrowEnd;
    } else {
      if (wide < 0 || wideEnd >= text.length) return false;
      wideEnd = tokens[wide] === ANYTHING ? wideEnd + 1 : text.indexOf("/", wideEnd) + 1;
      if (wideEnd === 0) return false;
      next = wide + 1;
      at = wideEnd;
      narrow = -1;
    }
  }
  return true;
}

function accepts(token: Token | undefined, byte: number, pathname: boolean): boolean {
  if (typeof token === "object") return token[byte] === 1;
  return token === byte || (token === ONE_BYTE && !(pathname && byte === SLASH));
}
