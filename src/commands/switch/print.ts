import { ReelError } from "../../errors.js";
import { implement } from "../../terminal/command.js";
import { runSwitch, targetOf } from "../../terminal/work/switching.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args, options) => {
  args.exclusive("create", "force-create", "orphan", "detach");
  const [word, extra] = args.words;
  const create = options.create ?? args.value("force-create") ?? args.value("orphan");
  if (extra !== undefined) throw new ReelError("invalid-argument", "only one reference expected");
  if (word !== undefined && args.flag("orphan"))
    throw new ReelError("invalid-argument", "'--orphan' cannot take <start-point>");
  if (word === undefined && create === undefined && !args.flag("detach"))
    throw new ReelError("invalid-argument", "missing branch or commit argument");
  const orphan = args.flag("orphan") ? "empty" : undefined;
  const [reset, detach] = [args.flag("force-create"), args.flag("detach")];
  return runSwitch(context, targetOf(word), { ...options, create, reset, orphan, detach }, args.flag("quiet"));
});
