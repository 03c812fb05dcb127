// Changes to the text of one config file, which leave its comments and layout as they are.
import type { ByteString } from "../../bytes.js";
import { textStart } from "../text/text-file.js";
import { type ConfigPiece, canonicalName, checkName, parseConfigText } from "./syntax.js";

type Variable = Extract<ConfigPiece, { kind: "variable" }>;

const FILE = "config";

function sectionOf(name: ByteString): ByteString {
  return name.slice(0, name.lastIndexOf("."));
}

function variablesNamed(pieces: readonly ConfigPiece[], name: ByteString): Variable[] {
  const wanted = canonicalName(name);
  return pieces.filter((piece) => piece.kind === "variable").filter((piece) => piece.name === wanted);
}

export function valuesIn(text: ByteString, name: ByteString): ByteString[] {
  return variablesNamed(parseConfigText(text, FILE), name).map(({ value }) => value ?? "true");
}

/** The full names of the keys set in a section such as `branch.main`, each once. */
export function keysIn(text: ByteString, section: ByteString): ByteString[] {
  const wanted = sectionOf(canonicalName(`${section}.`));
  const names = parseConfigText(text, FILE).flatMap((piece) => (piece.kind === "variable" ? [piece.name] : []));
  return [...new Set(names.filter((name) => sectionOf(name) === wanted))];
}

/** Gives `name` exactly these values. With none the key goes, and so does a section that it leaves empty. */
export function setValues(text: ByteString, name: ByteString, values: readonly ByteString[]): ByteString {
  checkName(name);
  const pieces = parseConfigText(text, FILE);
  const key = name.slice(name.lastIndexOf(".") + 1);
  const lines = values.map((value) => `\t${key} = ${quoteValue(value)}\n`).join("");
  const existing = variablesNamed(pieces, name);
  if (existing.length === 0) return lines === "" ? text : insert(text, pieces, name, lines);

  let edited = "";
  let copied = 0;
  for (const variable of existing) {
    if (variable.start < copied) continue;
    const span = (lines === "" && emptiedSection(text, pieces, variable)) || variable;
    let start = span.start;
    while (start > copied && " \t\r".includes(text.charAt(start - 1))) start--;
    edited = endLine(edited + text.slice(copied, start));
    copied = span.end;
  }
  return edited + lines + text.slice(copied);
}

function endLine(text: ByteString): ByteString {
  return text === "" || text.endsWith("\n") ? text : `${text}\n`;
}

function insert(text: ByteString, pieces: readonly ConfigPiece[], name: ByteString, lines: ByteString): ByteString {
  const section = sectionOf(canonicalName(name));
  const last = pieces.findLast(
    (piece) => piece.kind !== "comment" && (piece.kind === "section" ? piece.name : sectionOf(piece.name)) === section,
  );
  // A value that ends the file with a backslash would swallow the next line.
  const closed = (head: ByteString): ByteString => endLine(head) + (/(?<!\\)(?:\\\\)*\\\r?\n?$/.test(head) ? "\n" : "");
  if (!last) return closed(text) + sectionHeader(sectionOf(name)) + lines;
  const lineEnd = last.kind === "section" ? (/^\r?\n/.exec(text.slice(last.end))?.[0].length ?? 0) : 0;
  return closed(text.slice(0, last.end + lineEnd)) + lines + text.slice(last.end + lineEnd);
}

/** The whole section around `variable`, if it holds no other key and no comment could be about it. */
function emptiedSection(
  text: ByteString,
  pieces: readonly ConfigPiece[],
  variable: Variable,
): { start: number; end: number } | undefined {
  const section = sectionOf(variable.name);
  const goes = (piece: ConfigPiece | undefined): boolean =>
    piece !== undefined &&
    piece.kind !== "comment" &&
    piece.name === (piece.kind === "section" ? section : variable.name);
  let first = pieces.indexOf(variable);
  let last = first;
  while (goes(pieces[first - 1])) first--;
  while (goes(pieces[last + 1])) last++;
  const [before, header, after] = [pieces[first - 1], pieces[first], pieces[last + 1]];
  if (header?.kind !== "section" || before?.kind === "comment" || (after && after.kind !== "section")) return undefined;
  if (before?.kind === "variable" && sectionOf(before.name) === section) return undefined;
  return { start: before?.end ?? textStart(text), end: after?.start ?? text.length };
}

function sectionHeader(section: ByteString): ByteString {
  const dot = section.indexOf(".");
  if (dot < 0) return `[${section}]\n`;
  return `[${section.slice(0, dot)} "${section.slice(dot + 1).replace(/["\\]/g, "\\$&")}"]\n`;
}

function quoteValue(value: ByteString): ByteString {
  const escaped = value.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n").replaceAll("\t", "\\t");
  return /^ | $|[;#\r]/.test(value) ? `"${escaped}"` : escaped;
}
