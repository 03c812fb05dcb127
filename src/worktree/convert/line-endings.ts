import type { Config } from "../../git/config/config.js";
import type { AttributeValues } from "../rules/attributes.js";

/** How a file's line endings are converted. The repository always gets LF. */
export interface EndingRule {
  /** Convert only what looks like text. */
  readonly isGuessed: boolean;
  readonly checksOutCrlf: boolean;
}

interface Census {
  readonly crlf: number;
  readonly loneLf: number;
  readonly isBinary: boolean;
}

const CR = 0x0d;
const LF = 0x0a;
const END_OF_FILE_MARK = 0x1a;
/** Backspace, tab, form feed and escape, as bits. */
const CONTROLS_IN_TEXT = (1 << 0x08) | (1 << 0x09) | (1 << 0x0c) | (1 << 0x1b);

/** Returns the function that picks a file's rule from its attributes; no rule means no conversion. */
export function endingRules(config: Config): (attributes: AttributeValues) => EndingRule | undefined {
  const autocrlf = config.getBooleanOr("core.autocrlf", "input") ?? false;
  const prefersCrlf = autocrlf === false ? /^crlf$/i.test(config.get("core.eol") ?? "") : autocrlf === true;
  return (attributes) => {
    const text = [attributes.get("text"), attributes.get("crlf")].find(
      (value) => typeof value === "boolean" || value === "auto" || value === "input",
    );
    const eol = attributes.get("eol");
    if (text === false) return undefined;
    if (eol === "lf" || eol === "crlf") return { isGuessed: text === "auto", checksOutCrlf: eol === "crlf" };
    if (text === undefined) return autocrlf === false ? undefined : { isGuessed: true, checksOutCrlf: prefersCrlf };
    return { isGuessed: text === "auto", checksOutCrlf: text !== "input" && prefersCrlf };
  };
}

function takeCensus(data: Buffer): Census {
  let [crlf, loneLf, printable, unprintable] = [0, 0, 0, 0];
  let isBinary = false;
  for (let at = 0; at < data.length; at++) {
    const byte = data[at] ?? 0;
    if (byte >= 0x20 ? byte !== 0x7f : (CONTROLS_IN_TEXT >> byte) & 1) {
      printable++;
    } else if (byte === LF) {
      loneLf++;
    } else if (byte === CR && data[at + 1] === LF) {
      crlf++;
      at++;
    } else if (byte === CR || byte === 0) {
      isBinary = true;
    } else if (byte !== END_OF_FILE_MARK || at < data.length - 1) {
      unprintable++;
    }
  }
  return { crlf, loneLf, isBinary: isBinary || Math.floor(printable / 128) < unprintable };
}

/** A guess never touches binary data, nor a file that someone has given CRLF on purpose. */
function gainsCr(rule: EndingRule, { crlf, loneLf, isBinary }: Census): boolean {
  return rule.checksOutCrlf && loneLf > 0 && !(rule.isGuessed && (crlf > 0 || isBinary));
}

function hasCrlfText(data: Buffer | undefined): boolean {
  return data?.includes("\r\n") ? !takeCensus(data).isBinary : false;
}

/** True only if `endingsToRepository` would neither change the content nor report a loss. */
export function keepsEndings(chunks: Iterable<Buffer>, rule: EndingRule): boolean {
  let mayChange = rule.checksOutCrlf;
  for (const chunk of chunks) {
    if (rule.isGuessed && chunk.includes(0)) return true;
    mayChange ||= chunk.includes(CR);
  }
  return !mayChange;
}

/** `onLoss` hears which ending would not come back if the result were checked out. */
export function endingsToRepository(
  data: Buffer,
  rule: EndingRule,
  indexedContent: () => Buffer | undefined,
  onLoss?: (ending: "CRLF" | "LF") => void,
): Buffer {
  if (!(onLoss && rule.checksOutCrlf) && !data.includes(CR)) return data;
  const census = takeCensus(data);
  if (rule.isGuessed && census.isBinary) return data;
  const strips = census.crlf > 0 && !(rule.isGuessed && hasCrlfText(indexedContent()));
  const stored = strips ? { ...census, crlf: 0, loneLf: census.loneLf + census.crlf } : census;
  if (gainsCr(rule, stored)) {
    if (census.loneLf > 0) onLoss?.("LF");
  } else if (strips) {
    onLoss?.("CRLF");
  }
  if (!strips) return data;
  const result = Buffer.allocUnsafe(data.length - census.crlf);
  for (let at = 0, length = 0; at < data.length; at++) {
    if (data[at] !== CR || data[at + 1] !== LF) result[length++] = data[at] ?? 0;
  }
  return result;
}

export function endingsToWorkTree(data: Buffer, rule: EndingRule): Buffer {
  if (!rule.checksOutCrlf) return data;
  const census = takeCensus(data);
  if (!gainsCr(rule, census)) return data;
  const result = Buffer.allocUnsafe(data.length + census.loneLf);
  for (let at = 0, length = 0; at < data.length; at++) {
    if (data[at] === LF && data[at - 1] !== CR) result[length++] = CR;
    result[length++] = data[at] ?? 0;
  }
  return result;
}
