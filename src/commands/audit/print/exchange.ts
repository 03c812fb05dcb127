// `audit push` and `audit fetch`.

import { kinshipNotes } from "../../../audit/team/clones.js";
import { gatherRecords } from "../../../audit/team/gather.js";
import { publishRecords } from "../../../audit/team/publish.js";
import type { ByteString } from "../../../bytes.js";
import type { Context } from "../../../terminal/command.js";
import { plural } from "../../../terminal/text/paths.js";
import { remoteMessages } from "../../../terminal/work/narration.js";

export async function push({ repo, ui, invocation }: Context, remote: ByteString | undefined): Promise<void> {
  const options = { remote, onMessage: remoteMessages({ ui }) };
  const { id, name, sent, notes } = await publishRecords(repo, invocation, options);
  for (const { url, records } of sent) {
    if (records === 0) ui.line(`Nothing new to publish to ${url}`);
    else ui.line(`Published ${plural(records, "record")} to ${url} as ${name} (${id})`);
  }
  for (const note of notes) ui.note(`note: this is a new clone, and ${note}`);
}

export async function fetch({ repo, ui, invocation }: Context, remote: ByteString | undefined): Promise<number> {
  const clones = await gatherRecords(repo, invocation, { remote, onMessage: remoteMessages({ ui }) });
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
