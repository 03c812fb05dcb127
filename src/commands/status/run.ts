import { statusOf } from "../../engine/api/convert.js";
import type { Status } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { configuredRenames } from "../../engine/reading/diff.js";
import { status as findStatus } from "../../engine/reading/status.js";

export async function status({ repo }: Scope): Promise<Status> {
  return statusOf(await findStatus(repo, { untracked: "all", renames: configuredRenames(repo, "status", "diff") }));
}
