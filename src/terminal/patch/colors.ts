// The colours of a patch, with Git's marks on faulty white space.
import { type ByteString, trimEnd } from "../../bytes.js";
import type { Config } from "../../git/config/config.js";
import { parseColor, RESET } from "../text/color-spec.js";

/** An escape sequence for each part of a patch. */
export type PatchColors = Readonly<Record<"meta" | "frag" | "func" | "context" | "old" | "new" | "whitespace", string>>;

export function patchColors(config: Config): PatchColors {
  const slot = (name: string, usual: string): string => parseColor(config.get(`color.diff.${name}`) ?? usual);
  return {
    meta: slot("meta", "bold"),
    frag: slot("frag", "cyan"),
    func: slot("func", "normal"),
    context: slot("context", config.get("color.diff.plain") ?? "normal"),
    old: slot("old", "red"),
    new: slot("new", "green"),
    whitespace: slot("whitespace", "normal red"),
  };
}

/** What counts as faulty, by the names that `core.whitespace` uses. */
export interface WhitespaceChecks {
  readonly names: ReadonlySet<string>;
  readonly tabWidth: number;
}

/** The start of a name is enough, and means the first of these that fits. */
const CHECK_NAMES = [
  "trailing-space",
  "space-before-tab",
  "indent-with-non-tab",
  "cr-at-eol",
  "blank-at-eol",
  "blank-at-eof",
  "tab-in-indent",
];

/** `setting` is the value of `core.whitespace` or of the `whitespace` attribute. */
export function whitespaceChecks(setting: ByteString | boolean = ""): WhitespaceChecks {
  const names = new Set(setting === false ? [] : ["blank-at-eol", "blank-at-eof", "space-before-tab"]);
  let tabWidth = 8;
  if (setting === true) names.add("indent-with-non-tab");
  for (const word of typeof setting === "string" ? setting.split(/[, \t\n]+/) : []) {
    const start = word.replace(/^-/, "");
    const name = CHECK_NAMES.find((known) => start !== "" && known.startsWith(start)) ?? start;
    tabWidth = Number(/^tabwidth=(\d+)$/.exec(word)?.[1]) || tabWidth;
    for (const each of name === "trailing-space" ? ["blank-at-eol", "blank-at-eof"] : [name]) {
      if (start === word) names.add(each);
      else names.delete(each);
    }
  }
  return { names, tabWidth };
}

/** A carriage return stays outside the colour, with the line feed. */
export function paintLine(color: string, text: ByteString): ByteString {
  return text.endsWith("\r") ? `${color}${text.slice(0, -1)}${RESET}\r\n` : `${color}${text}${RESET}\n`;
}

/** `line` is without its sign and its line feed. */
export function paintAddedLine(
  line: ByteString,
  colors: PatchColors,
  { names, tabWidth }: WhitespaceChecks,
): ByteString {
  const span = (color: string, part: ByteString): ByteString => part && color + part + RESET;
  const text = names.has("cr-at-eol") ? line.replace(/\r$/, "") : line;
  const body = names.has("blank-at-eol") ? trimEnd(text) : text;
  const indent = /^[ \t]*/.exec(body)?.[0] ?? "";
  const tabsEnd = indent.lastIndexOf("\t") + 1;
  const tabs = indent.slice(0, tabsEnd).replace(/( *)\t/g, (whole, spaces: ByteString) => {
    if (spaces && names.has("space-before-tab")) return `${span(colors.whitespace, spaces)}\t`;
    return names.has("tab-in-indent") ? spaces + span(colors.whitespace, "\t") : whole;
  });
  const start = names.has("indent-with-non-tab") && indent.length - tabsEnd >= tabWidth ? indent.length : tabsEnd;
  return [
    span(colors.new, "+"),
    tabs,
    span(colors.whitespace, body.slice(tabsEnd, start)),
    span(colors.new, body.slice(start)),
    span(colors.whitespace, text.slice(body.length)),
    `${line.slice(text.length)}\n`,
  ].join("");
}
