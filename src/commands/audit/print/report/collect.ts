// Verifies the log, and gathers the records that pass.
import { posix } from "node:path";
import { type ReplayReport, replay } from "../../../../audit/replay.js";
import type { CloneVerdict, Report, ReportSeal } from "../../../../audit/report/model.js";
import { checkSeals, type SealVerdict, type Trust } from "../../../../audit/seals/seals.js";
import { countUnsealed, interleave, operationsIn, readClones, selectClones } from "../../../../audit/team/clones.js";
import type { ByteString } from "../../../../bytes.js";
import { requireLog } from "../../../../engine/operations/find.js";
import { hasCode } from "../../../../errors.js";
import type { GitRepo } from "../../../../git/repository.js";
import { withHistory } from "../../../../history/history.js";
import type { Hashed } from "../../../../history/log/codec.js";
import { formatPosition, type StepRecord } from "../../../../history/log/records.js";
import type { Monitor } from "../../../../progress.js";
import { describeEvent } from "../../../../terminal/log/operations.js";
import { describeSeal } from "../../../../terminal/log/verdicts.js";
import { describeOperations, excerptOf } from "./describe.js";

interface Reading {
  readonly records: readonly Hashed<StepRecord>[];
  /** Absent if the log could not be followed to its end. */
  readonly result?: ReplayReport;
  readonly fault?: ByteString;
}

async function read(repo: GitRepo, monitor: Monitor | undefined, checksObjects = true): Promise<Reading> {
  const records: Hashed<StepRecord>[] = [];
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
async function catchUp(repo: GitRepo): Promise<boolean> {
  try {
    return await withHistory(repo, () => true);
  } catch (error) {
    if (hasCode(error, "corrupt-index", "corrupt-ref", "corrupt-object", "missing-object", "locked")) return false;
    throw error;
  }
}

function objectionTo({ isAccepted, seals }: SealVerdict): ByteString | undefined {
  if (isAccepted) return undefined;
  const refuted = seals.find(({ status }) => status === "bad" || status === "untrusted");
  return refuted ? describeSeal(refuted).slice(0, -1) : "no good seal by an allowed signer vouches for the log";
}

function sealsIn(verdict: SealVerdict | undefined, records: Reading["records"], clone?: ByteString): ReportSeal[] {
  return (verdict?.seals ?? []).map((seal) => ({
    operation: records[seal.sequence - 1]?.content.operation ?? 0,
    clone,
    isTrusted: seal.status === "good",
    text: `${clone === undefined ? "" : `${clone}: `}${describeSeal(seal).slice(0, -1)}`,
  }));
}

/** Widens the report on this clone to those in `wanted`, or to all. A fault in this clone's log fails it in any case. */
async function withClones(
  repo: GitRepo,
  trust: Trust,
  own: Omit<Report, "operations">,
  { records, result, fault }: Reading,
  wanted: readonly ByteString[],
): Promise<Report> {
  const chosen = selectClones(readClones(repo, { records, seals: result?.seals ?? [] }), wanted);
  const [clones, seals]: [CloneVerdict[], ReportSeal[]] = [[], []];
  for (const clone of chosen) {
    const { id, name, notes } = clone;
    const verdict = await checkSeals(trust, clone.seals);
    const faults = [...clone.faults, objectionTo(verdict) ?? []].flat();
    const last = clone.records.at(-1);
    seals.push(...sealsIn(verdict, clone.records, name));
    clones.push({
      id,
      name,
      notes,
      faults: clone.isOwn && fault ? [fault, ...faults] : faults,
      last: last ? { position: formatPosition(last.content), hash: last.hash } : null,
      unsealed: countUnsealed(clone, verdict),
    });
  }
  const faults = clones.flatMap(({ name, faults: [first] }) => (first ? [`${name}: ${first}`] : []));
  if (fault && !chosen.some(({ isOwn }) => isOwn)) faults.unshift(fault);
  return {
    ...own,
    verification: { ...own.verification, fault: faults.join("; ") || null, seals, clones },
    operations: interleave(chosen, ({ name }, operations) => describeOperations(repo, operations, name)),
  };
}

/** With `clones`, the report covers the clones that it names, or all if it is empty. */
export async function collectReport(
  repo: GitRepo,
  trust: Trust,
  monitor?: Monitor,
  clones?: readonly ByteString[],
): Promise<Report> {
  let reading = await read(repo, monitor);
  if (reading.fault === undefined) {
    requireLog(repo);
    if (reading.result?.unrecorded.length && (await catchUp(repo))) reading = await read(repo, monitor);
  }
  const { records, result, fault } = reading;
  const verdict = result && (await checkSeals(trust, result.seals));
  const last = records.at(-1);
  const own = {
    repository: posix.basename(repo.workTree ?? repo.gitDir),
    time: Date.now(),
    verification: {
      fault: fault ?? (verdict && objectionTo(verdict)) ?? null,
      isComplete: result !== undefined,
      last: last ? { position: formatPosition(last.content), hash: last.hash } : null,
      seals: sealsIn(verdict, records),
      unrecorded: excerptOf(result?.unrecorded.map(describeEvent) ?? []),
    },
  };
  if (clones) return withClones(repo, trust, own, reading, clones);
  return { ...own, operations: describeOperations(repo, operationsIn(records)) };
}
