import type { GitRepo } from "../../git/repository.js";
import { History } from "../../history/locked-history.js";
import { DamagedLog } from "../../history/log/anchor.js";
import type { Hashed } from "../../history/log/codec.js";
import { recordIn, requireLink, type Tip, tipAt } from "../../history/log/log.js";
import type { StepRecord } from "../../history/log/records.js";

const PAGE_BYTES = 2 << 20;

export interface StoredRecord extends Hashed<StepRecord> {
  /** The bytes that the log holds. */
  readonly value: Buffer;
}

/** The records after `start`, up to `end`. The lock is held only while a page is read, so a slow reader blocks nobody. */
export async function* recordPages(repo: GitRepo, start: Tip, end: Tip): AsyncGenerator<StoredRecord[]> {
  let tip = start;
  while (tip.sequence < end.sequence) {
    const page: StoredRecord[] = [];
    const history = await History.lock(repo);
    try {
      let bytes = 0;
      for await (const entries of history.log.entries(tip, end, { batch: 500 })) {
        for (const entry of entries) {
          if (entry.isCheckpoint) continue;
          const record = recordIn(entry);
          requireLink(tip, record);
          tip = tipAt(record);
          page.push({ ...record, value: entry.value });
          bytes += entry.value.length;
        }
        if (bytes >= PAGE_BYTES) break;
      }
    } finally {
      await history.close();
    }
    if (page.length === 0 || (tip.sequence >= end.sequence && tip.hash !== end.hash))
      throw new DamagedLog("it was rewritten while it was being read");
    yield page;
  }
}
