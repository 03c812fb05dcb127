// Verifies the log, and gathers the records that pass.
import { posix } from "node:path";
import type { ByteString } from "../../bytes.js";
import { hasCode } from "../../errors.js";
import type { Repository } from "../../git/repository.js";
import { checkSeals, type SealVerdict, type Trust } from "../../history/audit/seals.js";
import type { Sealed } from "../../history/codec.js";
import { withHistory } from "../../history/history.js";
import { formatPosition, type Operation, type StepRecord } from "../../history/records.js";
import { type ReplayReport, replay } from "../../history/replay.js";
import { requireLog } from "../../operations/ops.js";
import type { Monitor } from "../../progress.js";
import { describeSeal } from "../format/audit.js";
import { describeEvent } from "../format/operations.js";
import { describeOperations, excerptOf } from "./describe.js";
import type { Report } from "./model.js";

interface Reading {
  readonly records: readonly Sealed<StepRecord>[];
  /** Absent if the log could not be followed to its end. */
  readonly result?: ReplayReport;
  readonly fault?: ByteString;
}

async function read(repo: Repository, monitor: Monitor | undefined, checksObjects = true): Promise<Reading> {
  const records: Sealed<StepRecord>[] = [];
  try {
    return {
      records,
      result: await replay(repo, monitor, { checksObjects, onRecord: (record) => records.push(record) }),
    };
  } catch (error) {
    if (hasCode(error, "damaged-log")) return { records, fault: error.rawMessage };
    if (!checksObjects || !hasCode(error, "missing-object", "corrupt-object")) throw error;
    // A lost object casts no doubt on the records that follow.
    const rest = await read(repo, monitor, false);
    return { ...rest, fault: [error.rawMessage, rest.fault].filter(Boolean).join("; ") };
  }
}

/** Records what other programs have done, so that the timeline has it. Returns whether that was possible. */
async function catchUp(repo: Repository): Promise<boolean> {
  try {
    return await withHistory(repo, () => true);
  } catch (error) {
    if (hasCode(error, "corrupt-index", "corrupt-ref", "corrupt-object", "missing-object", "locked")) return false;
    throw error;
  }
}

function operationsIn(records: Reading["records"]): Operation[] {
  const operations: (Operation & { steps: StepRecord[] })[] = [];
  for (const { content } of records) {
    if (content.header) operations.push({ ...content.header, id: content.operation, steps: [content] });
    else operations.at(-1)?.steps.push(content);
  }
  return operations;
}

function objectionTo({ isAccepted, seals }: SealVerdict): ByteString | undefined {
  if (isAccepted) return undefined;
  const refuted = seals.find(({ status }) => status === "bad" || status === "untrusted");
  return refuted ? describeSeal(refuted).slice(0, -1) : "no good seal by an allowed signer vouches for the log";
}

export async function collectReport(repo: Repository, trust: Trust, monitor?: Monitor): Promise<Report> {
  let reading = await read(repo, monitor);
  if (reading.fault === undefined) {
    requireLog(repo);
    if (reading.result?.unrecorded.length && (await catchUp(repo))) reading = await read(repo, monitor);
  }
  const { records, result, fault } = reading;
  const verdict = result && (await checkSeals(trust, result.seals));
  const last = records.at(-1);
  return {
    repository: posix.basename(repo.workTree ?? repo.gitDir),
    time: Date.now(),
    verification: {
      fault: fault ?? (verdict && objectionTo(verdict)) ?? null,
      isComplete: result !== undefined,
      last: last ? { position: formatPosition(last.content), hash: last.hash } : null,
      seals: (verdict?.seals ?? []).map((seal) => ({
        operation: records[seal.sequence - 1]?.content.operation ?? 0,
        isTrusted: seal.status === "good",
        text: describeSeal(seal).slice(0, -1),
      })),
      unrecorded: excerptOf(result?.unrecorded.map(describeEvent) ?? []),
    },
    operations: describeOperations(repo, operationsIn(records)),
  };
}
