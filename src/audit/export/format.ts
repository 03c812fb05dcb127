// One line of an export; docs/audit.md describes it. The readable fields are derived from the hashed bytes alone.
import { isDeepStrictEqual } from "node:util";
import { type ByteString, fromText, toText } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { losslessText } from "../../git/text/quote.js";
import { decodeRecord } from "../../history/log/codec.js";
import { formatPosition } from "../../history/log/records.js";
import type { StoredRecord } from "./pages.js";

const EXPORT_FORMAT = 1;

/** Without its line feed. */
export function formatExportLine({ content, previous, hash, value }: StoredRecord): ByteString {
  const { sequence, operation, step, worktree, header, label, events } = content;
  const fields = {
    format: EXPORT_FORMAT,
    id: formatPosition(content),
    sequence,
    operation,
    worktree,
    step,
    header: header && { ...header, date: new Date(header.time).toJSON() },
    label,
    events,
    previous,
    hash,
    raw: value.toString("base64"),
  };
  const plain = JSON.stringify(fields);
  if (!/[\x80-\xff]/.test(plain)) return plain;
  return fromText(JSON.stringify(fields, (_key, field) => (typeof field === "string" ? losslessText(field) : field)));
}

/** Returns what is wrong instead, if anything is. A pipeline may have changed the spacing and the order of fields. */
export function parseExportLine(line: ByteString): StoredRecord | string {
  let fields: Record<string, unknown> | null;
  try {
    fields = JSON.parse(toText(line));
  } catch {
    return "it is not JSON, or is cut short";
  }
  if (typeof fields?.format === "number" && fields.format > EXPORT_FORMAT) {
    const problem = `the export is in format ${fields.format}, and this reel reads format ${EXPORT_FORMAT}`;
    throw new ReelError("unsupported", problem, { hint: "Install a newer reel." });
  }
  if (typeof fields?.raw !== "string") return "it is not an exported record";
  const value = Buffer.from(fields.raw, "base64");
  const sealed = decodeRecord(value);
  if (typeof sealed === "string") return sealed;
  const record = { ...sealed, value };
  const expectedLine = formatExportLine(record);
  if (line === expectedLine) return record;

  const expected: Record<string, unknown> = JSON.parse(toText(expectedLine));
  const name = `record ${formatPosition(sealed.content)}`;
  for (const key of Object.keys({ ...expected, ...fields })) {
    if (!isDeepStrictEqual(fields[key], expected[key]))
      return `${name}: its field ${fromText(JSON.stringify(key))} is not what its hash covers`;
  }
  // Of two fields with one name, this parser takes the last, but another may take the first.
  return countQuotes(line) === countQuotes(expectedLine) ? record : `${name}: it has a field twice`;
}

function countQuotes(json: ByteString): number {
  return json.replace(/\\./g, "").split('"').length;
}
