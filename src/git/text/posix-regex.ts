// Translates the regular expressions that Git's searches take into JavaScript's.
import { createRequire } from "node:module";
import type { Context, Script } from "node:vm";
import { type ByteString, toText } from "../../bytes.js";
import { ReelError } from "../../errors.js";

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
const CHEAP_STEPS = 1e8;
const MAX_SECONDS = 2;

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
  const costs = expressions.map(worstCost);
  return (text) => {
    const lines = toText(text).replace(/\n$/, "").split("\n");
    const longest = lines.reduce((length, line) => Math.max(length, line.length), 1);
    const search = (): boolean => lines.some((line) => expressions.some((expression) => expression.test(line)));
    return costs.every((cost) => cost(longest) < CHEAP_STEPS) ? search() : withDeadline(search, pattern);
  };
}

/** A generous bound on the steps that backtracking takes over a line, by the line's length. */
function worstCost({ source }: RegExp): (length: number) => number {
  const operators = source.replace(/\\p\{\w*\}|\\./gis, "x");
  if (/\)[*+{]/.test(operators)) return () => Infinity;
  const count = (operator: RegExp): number => operators.match(operator)?.length ?? 0;
  const [repeats, choices] = [count(/[*+{]/g), count(/[?|]/g)];
  return (length) => (length + 1) ** (repeats + 1) * 2 ** choices;
}

let timed: { readonly script: Script; readonly context: Context } | undefined;

/** Only a script's timeout can stop a regular expression. It costs a thread for each call, so cheap searches skip it. */
function withDeadline(search: () => boolean, pattern: ByteString): boolean {
  if (!timed) {
    const vm: typeof import("node:vm") = createRequire(import.meta.url)("node:vm");
    timed = { script: new vm.Script("search()"), context: vm.createContext() };
  }
  timed.context.search = search;
  try {
    return timed.script.runInContext(timed.context, { timeout: 1000 * MAX_SECONDS });
  } catch (error) {
    // The engine compiles on first use, and only then finds a pattern too large.
    const isTooLarge = error instanceof SyntaxError || error instanceof RangeError;
    // The timeout is an error of the script's own realm, which `systemCode` would not know.
    if (!isTooLarge && (error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    throw new ReelError("limit-exceeded", `the pattern '${pattern}' is too costly to match`, {
      hint: `One text may take ${MAX_SECONDS} seconds. Avoid a repeat inside a repeat, such as (a*)*.`,
    });
  }
}
