import { posix } from "node:path";
import { fileChunks, verifyExport } from "../../../audit/export/verify.js";
import { checkSeals, trustFor } from "../../../audit/seals/seals.js";
import { ReelError, unlessFailing } from "../../../errors.js";
import type { Config } from "../../../git/config/config.js";
import { loadConfig } from "../../../git/config/load.js";
import { usageError } from "../../../spec/parse.js";
import type { Context } from "../../../terminal/command.js";
import { toJsonLine } from "../../../terminal/log/operations.js";
import { describeSeals, reportingDamage } from "../../../terminal/log/verdicts.js";
import { plural } from "../../../terminal/text/paths.js";
import { type AuditArguments, spec } from "../spec.js";

export async function run(context: Context, args: AuditArguments<"verify">): Promise<number> {
  const { ui, environment } = context;
  const { terminal } = ui;
  const [file, extra] = args.words;
  if (file === undefined || extra !== undefined) {
    throw new ReelError("usage", `expected: reel ${spec.forms.verify.usage[0]}`, {
      hint: "This checks an export. 'reel replay' checks the repository's own log.",
    });
  }
  const head = args.value("head");
  if (head !== undefined && !/^[0-9a-f]{64}$/.test(head)) throw usageError("option 'head' expects 64 hex digits");
  const trust = trustFor(environment, configOf(context), args.value("allowed-signers"));
  const chunks =
    file === "-"
      ? (terminal.stdinChunks?.() ?? [terminal.readStdin()])
      : fileChunks(posix.resolve(environment.cwd, file));

  return reportingDamage(ui, args.flag("json"), async () => {
    const { seals: found, ...report } = verifyExport(chunks, head, ui.monitor);
    const verdict = await checkSeals(trust, found);
    const { records, first, last, startsAfter } = report;
    const unchecked = [
      startsAfter && `the ${plural(startsAfter.sequence, "record")} before it, which must end in ${startsAfter.hash}`,
      startsAfter && "whether its events follow from one another, which takes the records from the start",
      head !== last?.hash && "whether records were cut from its end; compare the newest hash with 'reel replay'",
      "the objects that it names, which are in the repository",
    ].filter((line) => typeof line === "string");
    if (args.flag("json")) ui.write(toJsonLine({ ok: verdict.isAccepted, ...report, ...verdict, unchecked }));
    else {
      if (!first || !last) ui.line("The export holds no records.");
      else
        ui.line(`The chain is whole: ${plural(records, "record")}, ${first} to ${last.id}.\nNewest hash: ${last.hash}`);
      ui.write(describeSeals(verdict, last?.sequence ?? 0));
      for (const line of unchecked) ui.line(`Not checked: ${line}.`);
    }
    return verdict.isAccepted ? 0 : 1;
  });
}

function configOf(context: Context): Config {
  return (
    unlessFailing(["not-a-repository", "unsupported", "unsafe-path"], () => context.repo.config) ??
    loadConfig(context.environment)
  );
}
