import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { add as stage } from "../../operations/add.js";
import { flagsOf, operandsOf, refuseTogether } from "../command-line.js";
import type { AddOptions } from "../options.js";
import type { Scope } from "../scope.js";
import type { Staged } from "../types.js";

export async function add(
  { repo, invocation }: Scope,
  paths: readonly ByteString[],
  options: AddOptions,
): Promise<Staged> {
  const { all, update, ignoreRemoval, force, sparse, intentToAdd, chmod } = options;
  const call = invocation(["add", ...flagsOf(options), ...operandsOf(paths)], options);
  refuseTogether(options, "all", "update");
  if (chmod !== undefined && !/^[+-]x$/.test(chmod))
    throw new ReelError("invalid-argument", `--chmod param '${chmod}' must be either -x or +x`);
  if (paths.length === 0 && !all && !update) return { changes: [], skipped: [], ignored: [], outside: [] };
  const { changes, ignored, outside } = await stage(repo, call, {
    paths,
    trackedOnly: update,
    keepDeleted: ignoreRemoval || all === false,
    force,
    sparse,
    intentToAdd,
    executable: chmod === undefined ? undefined : chmod === "+x",
  });
  return { changes, skipped: [...ignored, ...outside], ignored, outside };
}
