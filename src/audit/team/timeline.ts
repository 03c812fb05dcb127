// The operations of all clones, as one list.
import type { ByteString } from "../../bytes.js";
import { type ListedOperation, listAmong, type OperationFilter } from "../../engine/operations/list.js";
import { rewritesBehind } from "../../engine/operations/pushes.js";
import type { GitRepo } from "../../git/repository.js";
import { withHistory } from "../../history/history.js";
import type { Hashed } from "../../history/log/codec.js";
import { NO_TIP } from "../../history/log/log.js";
import type { StepRecord } from "../../history/log/records.js";
import { recordPages } from "../export/pages.js";
import { type Clone, interleave, readClones, selectClones } from "./clones.js";

/** Newest first. `wanted` chooses among the clones. */
export async function listAcrossClones(
  repo: GitRepo,
  filter: OperationFilter,
  wanted: readonly ByteString[],
): Promise<{ clones: readonly Clone[]; operations: ListedOperation[] }> {
  const records: Hashed<StepRecord>[] = [];
  for await (const page of recordPages(repo, NO_TIP, await withHistory(repo, ({ tip }) => tip)))
    for (const { content, previous, hash } of page) records.push({ content, previous, hash });
  const clones = selectClones(readClones(repo, { records, seals: [] }), wanted);
  const timeline = interleave(clones, (clone, operations) => {
    const rewrites = rewritesBehind(repo, operations);
    return listAmong(repo, operations, filter).map(
      (listed) => listed && { ...listed, clone, rewrite: rewrites.get(listed.operation) },
    );
  });
  const { limit = -1 } = filter;
  return { clones, operations: timeline.reverse().slice(0, limit < 0 ? undefined : limit) };
}
