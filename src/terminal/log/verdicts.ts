// What `replay` and `audit verify` both say.

import type { CheckedSeal, SealVerdict } from "../../audit/seals/seals.js";
import type { ByteString } from "../../bytes.js";
import { hasCode, ReelError } from "../../errors.js";
import { plural } from "../text/paths.js";
import type { Ui } from "../ui.js";
import { toJsonLine } from "./operations.js";

/** Damage is the answer to a check, not a failure to make it, so it exits with 1. */
export async function reportingDamage(
  ui: Ui,
  isJson: boolean | undefined,
  check: () => Promise<number>,
): Promise<number> {
  try {
    return await check();
  } catch (error) {
    if (!hasCode(error, "damaged-log", "missing-object", "corrupt-object")) throw error;
    if (isJson) ui.write(toJsonLine({ ok: false, damage: { code: error.code, message: error.rawMessage } }));
    throw new ReelError(error.code, error.rawMessage, { hint: error.hint, exitCode: 1 });
  }
}

export function describeSeal({ id, sequence, status, detail }: CheckedSeal): ByteString {
  return `Seal ${id}, of ${plural(sequence, "record")}: ${status === "good" ? "good, by" : `${status}:`} ${detail}\n`;
}

export function describeSeals({ seals, sealedUpTo, isAccepted }: SealVerdict, records: number): ByteString {
  const summary =
    sealedUpTo === 0
      ? `${isAccepted ? "No" : "Rejected: no"} good seal vouches for it, so a rewrite of the whole chain would not show.`
      : records - sealedUpTo === 1
        ? "A good seal covers every record but its own."
        : `No good seal covers the last ${plural(records - sealedUpTo, "record")}, counting the seal's own.`;
  return `${seals.map(describeSeal).join("")}${summary}\n`;
}
