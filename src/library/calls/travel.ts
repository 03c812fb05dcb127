// Going back, and marking a place to go back to.
import type { ByteString } from "../../bytes.js";
import { reversalOf } from "../../engine/api/convert.js";
import type { TravelOptions, UndoOptions } from "../../engine/api/options.js";
import type { Reversal, Snapshot } from "../../engine/api/results.js";
import { snapshot as takeSnapshot } from "../../engine/operations/snapshot.js";
import * as travel from "../../engine/operations/undo.js";
import { ReelError } from "../../errors.js";
import { flagsOf, messageFlag } from "../command-line.js";
import type { Scope } from "../legacy.js";

export async function undo({ repo, invocation }: Scope, options: UndoOptions): Promise<Reversal> {
  const { step } = options;
  const only = options.only?.toString();
  const call = invocation(["undo", ...(only === undefined ? flagsOf({ step }) : [only])], options);
  if (only === undefined) return reversalOf(await travel.undo(repo, call, { oneStep: step }));
  if (step) throw new ReelError("usage", `--step takes no id; name the step instead, as in ${only}.1`);
  return reversalOf(await travel.undoOne(repo, call, only));
}

export async function redo({ repo, invocation }: Scope, options: TravelOptions): Promise<Reversal> {
  return reversalOf(await travel.redo(repo, invocation(["redo"], options)));
}

export async function rewind(
  { repo, invocation }: Scope,
  to: number | ByteString | Date,
  options: TravelOptions,
): Promise<Reversal> {
  if (to instanceof Date && Number.isNaN(to.getTime()))
    throw new ReelError("invalid-argument", "the date is not valid");
  const call = invocation(["rewind", to instanceof Date ? `--before=${to.toISOString()}` : `${to}`], options);
  if (!(to instanceof Date)) return reversalOf(await travel.rewind(repo, call, `${to}`));
  const { filesBefore } = await import("../../engine/operations/versions.js");
  const { withVersions } = await import("../../history/versions/versions.js");
  return withVersions(repo, async (versions) =>
    reversalOf(await travel.rewind(repo, call, to, await filesBefore(versions, to))),
  );
}

export function snapshot({ repo, invocation }: Scope, label: ByteString | undefined): Promise<Snapshot> {
  return takeSnapshot(repo, invocation(["snapshot", ...messageFlag(label)], {}), label);
}
