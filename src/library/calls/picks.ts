import type { ByteString } from "../../bytes.js";
import type { CherryPickOptions, RevertOptions } from "../../engine/api/options.js";
import type { Outcome } from "../../engine/api/results.js";
import { callbacksOf, sequenceOutcomeOf } from "../../engine/api/sequences.js";
import { pickCommits } from "../../engine/sequencer/cherry-pick.js";
import { ReelError } from "../../errors.js";
import { flagsOf, refuseTogether, type Spellings } from "../command-line.js";
import type { Scope } from "../legacy.js";

const SPELLINGS: Spellings<CherryPickOptions> = {
  recordOrigin: "-x",
  fastForward: "--ff",
  sign: "--gpg-sign",
  strategyOptions: "--strategy-option",
};

async function pick(
  { repo, invocation }: Scope,
  command: "pick" | "revert",
  revisions: readonly ByteString[],
  options: CherryPickOptions,
): Promise<Outcome> {
  const { strategyOptions = [], empty = "stop", mainline, terminal } = options;
  const call = invocation(
    [command === "pick" ? "cherry-pick" : command, ...flagsOf(options, SPELLINGS), ...revisions],
    options,
  );
  if (mainline !== undefined && mainline < 1)
    throw new ReelError("invalid-argument", "option 'mainline' expects a number greater than zero", { exitCode: 129 });
  const series = { ...options, command, revisions, strategyOptions, empty, edit: terminal?.edit };
  return sequenceOutcomeOf(repo, await pickCommits(repo, call, series, callbacksOf(options)));
}

export function cherryPick(
  scope: Scope,
  revisions: readonly ByteString[],
  options: CherryPickOptions,
): Promise<Outcome> {
  const flags = { ...options, ff: options.fastForward, x: options.recordOrigin, edit: options.terminal?.edit };
  for (const other of ["x", "signoff", "noCommit", "edit"] as const) refuseTogether(flags, "ff", other);
  return pick(scope, "pick", revisions, options);
}

export function revert(scope: Scope, revisions: readonly ByteString[], options: RevertOptions): Promise<Outcome> {
  return pick(scope, "revert", revisions, options);
}
