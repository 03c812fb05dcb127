// Translates the regular expressions that Git's searches take into JavaScript's.
import { type ByteString, toText } from "../bytes.js";
import { ReelError } from "../errors.js";

export type PatternSyntax = "basic" | "extended" | "fixed";

const CLASSES: Readonly<Record<string, string>> = {
  alnum: "\\p{L}0-9",
  alpha: "\\p{L}",
  blank: " \\t",
  cntrl: "\\p{Cc}",
  digit: "0-9",
  graph: "\\p{L}\\p{N}\\p{P}\\p{S}",
  lower: "\\p{Ll}",
  print: "\\P{Cc}",
  punct: "\\p{P}\\p{S}",
  space: " \\t-\\r",
  upper: "\\p{Lu}",
  xdigit: "0-9A-Fa-f",
};
const TOKEN = /\[\^?\]?(?:\[:\w+:\]|[^\]])*\]|\\?./gsu;

function literal(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

function bracket(token: string): string {
  const inner = token.slice(1, -1).replace(/\[:(\w+):\]|[\\[\]]/g, (whole, name?: string) => {
    // An unknown class becomes an escape that the engine refuses.
    return name === undefined ? `\\${whole}` : (CLASSES[name] ?? "\\p{}");
  });
  return `[${inner}]`;
}

function translate(pattern: string, isBasic: boolean): string {
  // Basic syntax differs in which of these need a backslash to be operators.
  const tokens = (pattern.match(TOKEN) ?? []).map((token) =>
    isBasic && /^\\?[(){}|+?]$/.test(token) ? (token.length === 1 ? `\\${token}` : token.slice(1)) : token,
  );
  const translated = tokens.map((token, at) => {
    const [before = "(", after = ")"] = [tokens[at - 1], tokens[at + 1]];
    if (token.length > 1 && token.startsWith("[")) return bracket(token);
    if (token === "\\<") return "\\b(?=\\w)";
    if (token === "\\>") return "\\b(?<=\\w)";
    if (/^\\[^1-9bBwWsS]/.test(token)) return literal(token.slice(1));
    if (token === "{" && after === ",") return "{0";
    const isPlain =
      token === "]" ||
      (token === "}" && !tokens.slice(0, at).includes("{")) ||
      (isBasic && /^[*+?]$/.test(token) && /^[(|^]$/.test(before)) ||
      (isBasic && token === "^" && !/^[(|]$/.test(before)) ||
      (isBasic && token === "$" && !/^[)|]$/.test(after));
    return isPlain ? literal(token) : token;
  });
  return translated.join("");
}

/** A test for whether any line of a text matches. Both are read as UTF-8. */
export function lineMatcher(
  pattern: ByteString,
  syntax: PatternSyntax,
  ignoreCase: boolean,
): (text: ByteString) => boolean {
  const expressions = toText(pattern)
    .split("\n")
    .map((line) => {
      try {
        return new RegExp(
          syntax === "fixed" ? literal(line) : translate(line, syntax === "basic"),
          ignoreCase ? "isu" : "su",
        );
      } catch {
        throw new ReelError("invalid-argument", `'${pattern}' is not a valid ${syntax} regular expression`);
      }
    });
  return (text) =>
    toText(text)
      .replace(/\n$/, "")
      .split("\n")
      .some((line) => expressions.some((expression) => expression.test(line)));
}
