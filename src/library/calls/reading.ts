import { replay as replayLog } from "../../audit/replay.js";
import type { Verdict } from "../../engine/api/results.js";
import { type Monitor, throwIfStopped } from "../../progress.js";
import type { Scope } from "../legacy.js";

export async function replay({ repo }: Scope, monitor: Monitor): Promise<Verdict> {
  throwIfStopped(monitor);
  const { operations, events, hash, unrecorded } = await replayLog(repo, monitor);
  return { operations, events, hash, unrecorded };
}
