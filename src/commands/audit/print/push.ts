import { publishRecords } from "../../../audit/team/publish.js";
import type { Context } from "../../../terminal/command.js";
import { plural } from "../../../terminal/text/paths.js";
import { remoteMessages } from "../../../terminal/work/narration.js";
import type { AuditArguments } from "../print.js";

export async function run({ repo, ui, invocation }: Context, args: AuditArguments): Promise<number> {
  const options = { remote: args.words[1], onMessage: remoteMessages({ ui }) };
  const { id, name, sent, notes } = await publishRecords(repo, invocation, options);
  for (const { url, records } of sent) {
    if (records === 0) ui.line(`Nothing new to publish to ${url}`);
    else ui.line(`Published ${plural(records, "record")} to ${url} as ${name} (${id})`);
  }
  for (const note of notes) ui.note(`note: this is a new clone, and ${note}`);
  return 0;
}
