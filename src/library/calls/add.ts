import type { ByteString } from "../../bytes.js";
import { add as stage } from "../../commands/add/run.js";
import type { AddOptions } from "../../engine/api/options.js";
import type { Staged } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { ReelError } from "../../errors.js";
import { flagsOf, operandsOf, refuseTogether } from "../../spec/command-line.js";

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
