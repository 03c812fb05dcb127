import { seal } from "../../../audit/seals/seal.js";
import type { Context } from "../../../terminal/command.js";
import { plural } from "../../../terminal/text/paths.js";
import type { AuditArguments } from "../print.js";

export async function run({ repo, ui, invocation }: Context, args: AuditArguments): Promise<number> {
  const { sequence, hash } = await seal(repo, invocation, args.value("key"));
  ui.line(`Sealed ${plural(sequence, "record")}, up to hash ${hash}`);
  return 0;
}
