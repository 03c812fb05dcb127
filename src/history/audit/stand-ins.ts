// Stock git keeps patches among the state files of a stopped rebase or am. They are file content, and are not published.
import type { ByteString } from "../../bytes.js";
import { encodeRecord } from "../codec.js";
import type { Event } from "../events.js";
import { formatExportLine, parseExportLine } from "./export-format.js";
import type { StoredRecord } from "./pages.js";

const PATCH_FILE = /^rebase-(?:merge|apply)\/(?:patch|\d+$|rebased-patches$)/;
const STAND_IN = /^\{"standsFor":"([0-9a-f]{64})","record":/;

export interface PublishedRecord extends StoredRecord {
  /** Set if events were left out. Its `hash` is then the original's, and nothing shows that the rest belongs to it. */
  readonly isStandIn?: true;
}

function holdsPatch(event: Event): boolean {
  return event.type === "StateFileChanged" && PATCH_FILE.test(event.name);
}

export function formatPublishedLine(record: StoredRecord): ByteString {
  if (!record.content.events.some(holdsPatch)) return formatExportLine(record);
  const content = { ...record.content, events: record.content.events.filter((event) => !holdsPatch(event)) };
  const line = formatExportLine({ content, previous: record.previous, ...encodeRecord(record.previous, content) });
  return `{"standsFor":"${record.hash}","record":${line}}`;
}

/** Returns what is wrong instead, if anything is. */
export function parsePublishedLine(line: ByteString): PublishedRecord | string {
  const [start = "", hash] = STAND_IN.exec(line) ?? [];
  if (hash === undefined) return parseExportLine(line);
  const record = parseExportLine(line.slice(start.length, -1));
  return typeof record === "string" ? record : { ...record, hash, isStandIn: true };
}
