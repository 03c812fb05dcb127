import type { ByteString } from "../../bytes.js";
import { commitOf } from "../../engine/api/convert.js";
import type { Commit } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { log as walkLog } from "../../engine/reading/log/log.js";

export function log({ repo }: Scope, revision: ByteString, { limit }: { readonly limit?: number }): Commit[] {
  if (revision === "HEAD" && repo.refs.resolve("HEAD") === undefined) return [];
  return Array.from(walkLog(repo, { revisions: [revision], maxCount: limit }), ({ oid }) => commitOf(repo, oid));
}
