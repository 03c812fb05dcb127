import { posix } from "node:path";
import { exportLines, exportToFile } from "../../../audit/export/export.js";
import type { Context } from "../../../terminal/command.js";
import type { AuditArguments } from "../print.js";

export async function run({ repo, ui, environment }: Context, args: AuditArguments): Promise<number> {
  const [after, output = "-"] = [args.value("after"), args.value("output")];
  if (output === "-") await ui.stream(exportLines(repo, after));
  else await exportToFile(repo, posix.resolve(environment.cwd, output), after, ui.monitor);
  return 0;
}
