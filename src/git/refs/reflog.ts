import { type ByteString, trim } from "../../bytes.js";
import { formatSignature, parseSignature, type Signature } from "../identity.js";
import type { Oid } from "../objects/object.js";

export interface ReflogEntry {
  readonly from: Oid;
  readonly to: Oid;
  readonly who: Signature;
  readonly message: ByteString;
}

const ENTRY = /^([0-9a-f]{40}) ([0-9a-f]{40}) ([^>]*> \d+ [+-]\d{4,})\t?(.*)$/s;

/** Oldest first. Like Git, passes over damaged lines and a last line that is still being written. */
export function parseReflog(text: ByteString): ReflogEntry[] {
  const entries: ReflogEntry[] = [];
  for (const line of text.split("\n").slice(0, -1)) {
    const [, from, to, who, message = ""] = ENTRY.exec(line) ?? [];
    if (from && to && who) entries.push({ from, to, who: parseSignature(who), message });
  }
  return entries;
}

/** One line, with its line feed. */
export function formatReflogEntry({ from, to, who, message }: ReflogEntry): ByteString {
  const folded = trim(message).replace(/[ \t\r\n]+/g, " ");
  return `${from} ${to} ${formatSignature(who)}${folded === "" ? "" : `\t${folded}`}\n`;
}
