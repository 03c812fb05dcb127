import { syncAll } from "../system/disk.js";
import type { History } from "./locked-history.js";
import { type Anchor, DamagedLog, readAnchor } from "./log/anchor.js";
import { NO_TIP, tipAt } from "./log/log.js";
import type { StepRecord } from "./log/records.js";
import { finishSteps } from "./recovery.js";
import { openWorktree, swapHeadMarks } from "./state/other-worktrees.js";
import { markAll } from "./state/reflog-marks.js";
import { MAIN_WORKTREE } from "./state/worktree-states.js";

/** Reads the state at the end of the log, checks that end against the anchor, and finishes interrupted steps. */
export async function loadHistory(history: History): Promise<void> {
  const { repo } = history;
  const anchor = readAnchor(history.directory);
  ({ state: history.loaded, tip: history.tip } = await history.log.stateAt());
  history.state = history.loaded;
  if (!anchor) {
    if (history.tip.sequence > 0) throw new DamagedLog("its anchor file is gone");
    history.markApplied();
    // Records without an anchor would count as damage.
    await syncAll([history.directory, repo.commonDir]);
    return;
  }
  history.marks = swapHeadMarks(anchor.marks, repo.worktreeName);
  if (history.tip.hash === anchor.hash && history.tip.sequence === anchor.sequence) history.locks.clear();
  else await recover(history, anchor);
}

/** The log is ahead of the anchor after a crash, and behind it only if it is damaged. */
async function recover(history: History, anchor: Anchor): Promise<void> {
  history.locks.removeLocks();
  if (history.tip.sequence < anchor.sequence) {
    throw new DamagedLog(
      `its end is cut off: number ${history.tip.sequence + 1} is missing, of ${anchor.sequence} records`,
    );
  }
  const pending: StepRecord[] = [];
  let applied = NO_TIP;
  for await (const record of history.log.backward()) {
    if (record.content.sequence === anchor.sequence) {
      applied = tipAt(record);
      break;
    }
    pending.unshift(record.content);
  }
  if (applied.hash !== anchor.hash)
    throw new DamagedLog(`record number ${anchor.sequence} is not the one that was written`);

  const { worktree = MAIN_WORKTREE, header } = pending[0] ?? {};
  const isOwn = worktree === history.repo.worktreeName;
  const repo = isOwn ? history.repo : openWorktree(history.repo, worktree);
  try {
    // What was only observed is on the disk already.
    if (repo && (header?.origin ?? "reel") === "reel") {
      const before = await history.log.stateAt(applied, worktree);
      const after = await history.log.stateAt(history.tip, worktree);
      const events = pending.flatMap((record) => record.events);
      await finishSteps(repo, history.locks, before.state, after.state, events);
    }
  } finally {
    history.locks.releaseAll();
    if (!isOwn) repo?.close();
  }
  const marks = new Map([...swapHeadMarks(anchor.marks, worktree), ...(repo ? markAll(repo.refs, history.state) : [])]);
  history.markApplied(swapHeadMarks(swapHeadMarks(marks, worktree), history.repo.worktreeName));
}
