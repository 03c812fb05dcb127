// Tries a merge's strategies in memory, and picks the result to keep.
import type { ByteString } from "../../bytes.js";
import type { GitRepo } from "../../git/repository.js";
import type { MergeInputs } from "../../history/log/events.js";
import type { MergeMessage, MergeResult } from "../../merge/result.js";
import type { Merger } from "../three-way/merger.js";
import { COMPLAINT, StrategyFailure } from "../three-way/resolve.js";
import type { MergeReport, MergeRequest } from "./options.js";

export interface Attempt {
  readonly inputs: MergeInputs;
  readonly result: MergeResult;
}

export function strategiesFor({ config }: GitRepo, { strategies = [] }: MergeRequest, heads: number): ByteString[] {
  if (strategies.length > 0) return [...strategies];
  const configured = config.get(heads > 1 ? "pull.octopus" : "pull.twohead")?.match(/[^ ]+/g);
  return configured ?? [heads > 1 ? "octopus" : "ort"];
}

export function line(text: ByteString): MergeReport {
  return { kind: "line", text };
}

function reportOf({ kind, text }: MergeMessage): MergeReport {
  return { kind: kind === COMPLAINT ? "note" : "line", text };
}

function stagesIn({ result }: Attempt): number {
  return [...result.conflicts.values()].reduce((count, stages) => count + stages.length, 0);
}

/** The first clean result, or else the one with the fewest conflicts. */
export async function bestAttempt(
  merger: Merger,
  candidates: readonly MergeInputs[],
  tell: (report: MergeReport) => void,
): Promise<Attempt> {
  const rewinding = line("Rewinding the tree to pristine...");
  let best: Attempt | undefined;
  let failure: unknown;
  for (const [at, inputs] of candidates.entries()) {
    if (at > 0) tell(rewinding);
    if (candidates.length > 1) tell(line(`Trying merge strategy ${inputs.strategy}...`));
    try {
      const attempt = { inputs, result: await merger.merge(inputs) };
      for (const message of attempt.result.messages) tell(reportOf(message));
      if (attempt.result.isClean) return attempt;
      if (!best || stagesIn(attempt) <= stagesIn(best)) best = attempt;
    } catch (error) {
      if (!(error instanceof StrategyFailure)) throw error;
      for (const message of error.messages) tell(reportOf(message));
      failure = error;
    }
  }
  if (!best) throw failure;
  if (best.inputs !== candidates.at(-1)) {
    tell(rewinding);
    tell(line(`Using the ${best.inputs.strategy} strategy to prepare resolving by hand.`));
    for (const message of best.result.messages) tell(reportOf(message));
  }
  return best;
}
