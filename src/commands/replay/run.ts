import { replay } from "../../audit/replay.js";
import type { Verdict } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import type { Monitor } from "../../progress.js";

export async function verdictOnLog({ repo }: Scope, monitor: Monitor): Promise<Verdict> {
  const { operations, events, hash, unrecorded } = await replay(repo, monitor);
  return { operations, events, hash, unrecorded };
}
