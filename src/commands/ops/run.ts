// Reads the log a page at a time. The lock is held only while a page is read, so a slow reader blocks nobody.

import type { Step } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { findPosition } from "../../engine/operations/find.js";
import { ReelError } from "../../errors.js";
import { type History, withHistory } from "../../history/history.js";
import { NO_TIP, recordIn, requireLink, type Tip, tipAt } from "../../history/log/log.js";
import { formatPosition, type OperationHeader } from "../../history/log/records.js";

const PAGE_SIZE = 1024;

async function tipAfter(history: History, cursor: string): Promise<{ tip: Tip; header?: OperationHeader }> {
  const { position, operation } = await findPosition(history, cursor);
  for await (const record of history.log.backward(position)) return { tip: tipAt(record), header: operation };
  throw new ReelError("not-found", `there is no step ${cursor}`);
}

/** The steps after `cursor`, each checked against the one before. The first page also records what git has done. */
export async function readPage(
  { repo }: Scope,
  cursor: string | undefined,
  { isFirst }: { readonly isFirst: boolean; readonly signal: AbortSignal | undefined },
): Promise<{ steps: Step[]; isLast: boolean }> {
  const read = async (history: History): Promise<Step[]> => {
    let { tip, header } = cursor === undefined ? { tip: NO_TIP, header: undefined } : await tipAfter(history, cursor);
    const steps: Step[] = [];
    for await (const entries of history.log.entries(tip)) {
      for (const record of entries.filter(({ isCheckpoint }) => !isCheckpoint).map(recordIn)) {
        requireLink(tip, record);
        tip = tipAt(record);
        header = record.content.header ?? header;
        if (!header) throw new ReelError("damaged-log", `step ${formatPosition(tip)} belongs to no operation`);
        const { operation, label, events, worktree = null } = record.content;
        const { origin, command, args, program, actor, time } = header;
        const about = {
          origin,
          command,
          args,
          ...(program !== undefined && { program }),
          actor,
          time: new Date(time),
          worktree,
        };
        steps.push({ cursor: formatPosition(tip), operation, label, ...about, hash: record.hash, events });
      }
      if (steps.length >= PAGE_SIZE) break;
    }
    return steps;
  };
  const steps = await withHistory(repo, read, { catchUp: isFirst });
  return { steps, isLast: steps.length < PAGE_SIZE };
}
