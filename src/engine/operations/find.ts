// Reading the log.
import { type ByteString, compareBytes } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import type { GitRepo } from "../../git/repository.js";
import { type PathChange, treeChanges } from "../../git/trees/changes.js";
import { netWrites } from "../../history/files/images.js";
import { type History, withHistory } from "../../history/history.js";
import { readAnchor } from "../../history/log/anchor.js";
import type { Event } from "../../history/log/events.js";
import type { Operation, Position } from "../../history/log/records.js";

const SEE_OPS = "Run 'reel ops' to list the operations.";

export function requireLog(repo: GitRepo): void {
  if (readAnchor(`${repo.commonDir}/reel`)?.sequence) return;
  throw new ReelError("not-found", "this repository has no log yet", { hint: "Run 'reel ops' to start one." });
}

export async function findOperation({ log, tip }: History, id: number): Promise<Operation> {
  const operation = id <= tip.operation ? await log.operation(id) : undefined;
  if (!operation) throw new ReelError("not-found", `there is no operation ${id}`, { hint: SEE_OPS });
  return operation;
}

interface FoundPosition {
  readonly operation: Operation;
  readonly position: Position;
  /** Whether one step was named, rather than a whole operation. */
  readonly isStep: boolean;
}

/** The place just after an operation or step, such as `12` or `12.3`, or after the last operation before a time. */
export async function findPosition(history: History, target: ByteString | Date): Promise<FoundPosition> {
  const [, id, step] = typeof target === "string" ? (/^(\d+)(?:\.(\d+))?$/.exec(target) ?? []) : [];
  if (typeof target === "string" && id === undefined) {
    throw new ReelError("invalid-argument", `'${target}' is not an operation or step, such as 12 or 12.3`, {
      hint: SEE_OPS,
    });
  }
  const operation =
    typeof target === "string" ? await findOperation(history, Number(id)) : await lastBefore(history, target);
  const position = { operation: operation.id, step: Number(step ?? operation.steps.length) };
  if (position.step < 1 || position.step > operation.steps.length) {
    throw new ReelError("not-found", `operation ${id} has no step ${step}`, {
      hint: `Run 'reel ops show ${id}' to list its steps.`,
    });
  }
  return { operation, position, isStep: step !== undefined };
}

async function lastBefore({ log }: History, time: Date): Promise<Operation> {
  for await (const operation of log.operations()) if (operation.time < time.getTime()) return operation;
  throw new ReelError("not-found", `the log starts after ${time.toISOString()}`, { hint: SEE_OPS });
}

export function showOperation(repo: GitRepo, id: ByteString): Promise<FoundPosition> {
  return withHistory(repo, (history) => findPosition(history, id));
}

/** The paths that an event changed in the index or in the work tree. */
export function changesIn({ objects }: GitRepo, event: Event): PathChange[] {
  if (event.type === "IndexChanged") return treeChanges(objects, event.from, event.to);
  return event.type === "FilesWritten" ? netWrites(objects, [event]).sort((a, b) => compareBytes(a.path, b.path)) : [];
}
