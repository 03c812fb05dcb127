import { seal } from "../../../operations/audit/seal.js";
import type { Context } from "../../command.js";
import { plural } from "../../format/paths.js";
import type { AuditArguments } from "../audit.js";

export async function run({ repo, ui, invocation }: Context, args: AuditArguments): Promise<number> {
  const { sequence, hash } = await seal(repo, invocation, args.value("key"));
  ui.line(`Sealed ${plural(sequence, "record")}, up to hash ${hash}`);
  return 0;
}
