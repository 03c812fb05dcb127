import type { ByteString } from "../../bytes.js";
import { changeOf } from "../../engine/api/convert.js";
import type { Change } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { diff as diffSides } from "../../engine/reading/diff.js";
import { resolveTree } from "../../git/revisions/resolve.js";
import type { Monitor } from "../../progress.js";

export async function diff({ repo }: Scope, from: ByteString, to: ByteString, monitor: Monitor): Promise<Change[]> {
  const sides = { from: resolveTree(repo, from), to: resolveTree(repo, to) };
  return (await diffSides(repo, sides, { renames: { monitor } })).changes.map(changeOf);
}
