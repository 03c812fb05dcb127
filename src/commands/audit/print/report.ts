import { posix } from "node:path";
import { trustFor } from "../../../audit/seals/seals.js";
import { ReelError } from "../../../errors.js";
import { usageError } from "../../../spec/parse.js";
import { writeFile } from "../../../system/disk.js";
import type { Context } from "../../../terminal/command.js";
import { plural } from "../../../terminal/text/paths.js";
import type { AuditArguments } from "../spec.js";
import { collectReport } from "./report/collect.js";
import { renderDocument } from "./report/document.js";

export async function run({ repo, ui, environment }: Context, args: AuditArguments<"report">): Promise<number> {
  const output = args.value("output");
  if (!output) throw usageError("name the report's file with -o");
  const trust = trustFor(environment, repo.config, args.value("allowed-signers"));
  const wanted = args.values("clone");
  const clones = args.flag("all-clones") || wanted.length > 0 ? wanted : undefined;
  const report = await collectReport(repo, trust, ui.monitor, clones);
  const page = renderDocument(report);
  if (output === "-") ui.write(page);
  else {
    writeFile(posix.resolve(environment.cwd, output), page);
    ui.line(`Wrote a report of ${plural(report.operations.length, "operation")} to ${output}`);
  }
  const { fault } = report.verification;
  if (fault === null) return 0;
  throw new ReelError("damaged-log", fault, { hint: "The report says that verification failed.", exitCode: 1 });
}
