// The refs that carry clones' records; docs/team-audit.md describes them.
import type { ByteString } from "../../bytes.js";
import type { Step } from "../log/records.js";

/** With a clone's id: its records, as far as they were accepted. The only one of these that a server has. */
export const PUBLISHED_REFS = "refs/reel/audit/";
/** With a server and a clone's id: what that server last had. */
export const SEEN_REFS = "refs/reel/audit-seen/";
/** With a clone's id, a kind and an object id: what was not accepted. */
export const FAULT_REFS = "refs/reel/audit-faults/";

export function isAuditRef(ref: ByteString): boolean {
  return [PUBLISHED_REFS, SEEN_REFS, FAULT_REFS].some((prefix) => ref.startsWith(prefix));
}

/** Whether a step only publishes or gathers records. That is nothing to undo, and nothing new to publish. */
export function isBookkeeping({ events }: Step): boolean {
  return events.length > 0 && events.every((event) => "ref" in event && isAuditRef(event.ref));
}
