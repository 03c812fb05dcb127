import { type ByteString, lowerAscii } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { OWN_ESCAPE } from "../terminal.js";

export const RESET = `${OWN_ESCAPE}[m`;

const NAMES = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white", "", "default"];
/** The codes that switch each attribute on and off. */
const ATTRIBUTES: ReadonlyMap<string, readonly [number, number]> = new Map([
  ["bold", [1, 22]],
  ["dim", [2, 22]],
  ["italic", [3, 23]],
  ["ul", [4, 24]],
  ["blink", [5, 25]],
  ["reverse", [7, 27]],
  ["strike", [9, 29]],
]);

/** `base` is 30 for the foreground and 40 for the background. Empty for "normal"; undefined if `word` is no colour. */
function colorCode(word: string, base: number): string | undefined {
  if (word === "normal" || word === "-1") return "";
  if (/^#[0-9a-f]{6}$/.test(word)) return `${base + 8};2;${[...Buffer.from(word.slice(1), "hex")].join(";")}`;
  if (/^\d+$/.test(word)) {
    const number = Number(word);
    if (number >= 16) return number < 256 ? `${base + 8};5;${number}` : undefined;
    return String(base + (number < 8 ? number : number + 52));
  }
  const index = word === "bright" ? -1 : NAMES.indexOf(word.replace(/^bright/, ""));
  return index < 0 ? undefined : String(base + index + (word.startsWith("bright") ? 60 : 0));
}

/** The escape sequence for a colour as Git's configuration spells it, such as "bold red ul". */
export function parseColor(spec: ByteString): ByteString {
  const colors: string[] = [];
  const attributes = new Set<number>();
  let resets = false;
  for (const word of lowerAscii(spec).match(/[^ \t]+/g) ?? []) {
    const color = colorCode(word, colors.length === 0 ? 30 : 40);
    const attribute = ATTRIBUTES.get(word.replace(/^no-?/, ""));
    if (word === "reset") resets = true;
    else if (color !== undefined && colors.length < 2) colors.push(color);
    else if (attribute) attributes.add(attribute[word.startsWith("no") ? 1 : 0]);
    else throw new ReelError("invalid-argument", `invalid color value: ${spec}`);
  }
  const codes = [...(resets ? [""] : []), ...[...attributes].sort((a, b) => a - b), ...colors.filter(Boolean)];
  return codes.length === 0 ? "" : `${OWN_ESCAPE}[${codes.join(";")}m`;
}
