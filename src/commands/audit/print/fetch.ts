import { kinshipNotes } from "../../../audit/team/clones.js";
import { gatherRecords } from "../../../audit/team/gather.js";
import type { Context } from "../../../terminal/command.js";
import { plural } from "../../../terminal/text/paths.js";
import { remoteMessages } from "../../../terminal/work/narration.js";
import type { AuditArguments } from "../print.js";

export async function run({ repo, ui, invocation }: Context, args: AuditArguments): Promise<number> {
  const clones = await gatherRecords(repo, invocation, { remote: args.words[1], onMessage: remoteMessages({ ui }) });
  if (clones.length === 0) ui.line("No clone has published its records there.");
  for (const { id, name, records, fault } of clones) {
    if (fault) ui.note(`error: ${name} (${id}): ${fault}`);
    else ui.line(`${name} (${id}): ${records === 0 ? "nothing new" : plural(records, "new record")}`);
    if (records > 0) for (const note of kinshipNotes(id, clones)) ui.line(`  Note: ${note}.`);
  }
  if (clones.every(({ fault }) => !fault)) return 0;
  ui.note("hint: What was fetched earlier is kept as it was, and the other clones' records were taken.");
  return 1;
}
