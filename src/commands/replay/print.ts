import { type ReplayReport, replay } from "../../audit/replay.js";
import { checkSeals, trustFor } from "../../audit/seals/seals.js";
import type { ByteString } from "../../bytes.js";
import { formatPosition } from "../../history/log/records.js";
import { usageError } from "../../spec/parse.js";
import { type Context, implement } from "../../terminal/command.js";
import { describeEvent, describeGap, toJsonLine } from "../../terminal/log/operations.js";
import { describeSeals, reportingDamage } from "../../terminal/log/verdicts.js";
import { plural } from "../../terminal/text/paths.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args) => {
  const { repo, ui } = context;
  if (args.words.length > 0) throw usageError("replay takes no arguments");
  const [to, into, isJson = false] = [args.value("to"), args.value("into"), args.flag("json")];
  if (to !== undefined || into !== undefined) {
    if (!to || !into) throw usageError("--to and --into go together");
    for (const other of ["strict", "recompute", "no-objects", "allowed-signers"] as const) args.exclusive("to", other);
    return buildAt(context, to, into, isJson);
  }

  const trust = trustFor(repo.environment, repo.config, args.value("allowed-signers"));
  return reportingDamage(ui, isJson, async () => {
    const report = await replay(repo, ui.monitor, { checksObjects: !args.flag("no-objects") });
    const verdict = await checkSeals(trust, report.seals);
    if (!isJson) ui.write(describeReport(report));
    if (!isJson && (report.seals.length > 0 || trust.allowedSigners)) ui.write(describeSeals(verdict, report.steps));
    const recomputed = args.flag("recompute")
      ? await (await import("./print/recomputed.js")).showRecomputation(context, isJson)
      : undefined;
    const ok =
      verdict.isAccepted && !recomputed?.counts.mismatch && !(args.flag("strict") && report.unrecorded.length > 0);
    if (isJson) ui.write(toJsonLine({ ok, ...report, ...verdict, recomputed }));
    return ok ? 0 : 1;
  });
});

async function buildAt(
  { repo, ui, invocation }: Context,
  to: ByteString,
  into: ByteString,
  isJson: boolean,
): Promise<number> {
  const { materialize } = await import("../../audit/recompute/materialize.js");
  const { position, path } = await materialize(repo, invocation, to, into);
  const id = formatPosition(position);
  ui.write(isJson ? toJsonLine({ ok: true, id, path }) : `Built the repository as of step ${id} in ${path}\n`);
  return 0;
}

function describeReport({
  operations,
  steps,
  events,
  checkpoints,
  hash,
  gaps,
  absent,
  unrecorded,
}: ReplayReport): ByteString {
  if (steps === 0) return "The log is empty.\n";
  const counts = [
    plural(operations, "operation"),
    plural(steps, "step"),
    plural(events, "event"),
    plural(checkpoints, "checkpoint"),
  ];
  const lines = [
    `The log is sound: ${counts.join(", ")}.`,
    `Newest hash: ${hash}`,
    ...gaps.map((gap) => `Repaired at step ${gap.id}: ${describeGap(gap)}`),
    !absent && "Its objects were not checked.",
    absent?.released && `Released by 'reel expire', and gone: ${plural(absent.released, "object")}.`,
    absent?.promised && `Not in this partial clone, and so not checked: ${plural(absent.promised, "object")}.`,
    unrecorded.length === 0 ? "The repository matches it." : "Changes on disk that the log has not seen:",
    ...unrecorded.map((event) => `  ${describeEvent(event)}`),
  ];
  return `${lines.filter(Boolean).join("\n")}\n`;
}
