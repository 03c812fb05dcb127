import { replay as replayLog } from "../../audit/replay.js";
import type { ByteString } from "../../bytes.js";
import { changeOf, commitOf, statusOf } from "../../engine/api/convert.js";
import type { Change, Commit, Status, Verdict } from "../../engine/api/results.js";
import { configuredRenames, diff as diffSides } from "../../engine/reading/diff.js";
import { log as walkLog } from "../../engine/reading/log/log.js";
import { status as findStatus } from "../../engine/reading/status.js";
import type { Oid } from "../../git/objects/object.js";
import { resolveRevision, resolveTree } from "../../git/revisions/resolve.js";
import { type Monitor, throwIfStopped } from "../../progress.js";
import type { Scope } from "../legacy.js";

export async function status({ repo }: Scope): Promise<Status> {
  return statusOf(await findStatus(repo, { untracked: "all", renames: configuredRenames(repo, "status", "diff") }));
}

export function resolve({ repo }: Scope, revision: ByteString): Oid {
  return resolveRevision(repo, revision);
}

export function treeOf({ repo }: Scope, revision: ByteString): Oid {
  return resolveTree(repo, revision);
}

export async function diff({ repo }: Scope, from: ByteString, to: ByteString, monitor: Monitor): Promise<Change[]> {
  throwIfStopped(monitor);
  const sides = { from: resolveTree(repo, from), to: resolveTree(repo, to) };
  return (await diffSides(repo, sides, { renames: { monitor } })).changes.map(changeOf);
}

export function log({ repo }: Scope, revision: ByteString, { limit }: { readonly limit?: number }): Commit[] {
  if (revision === "HEAD" && repo.refs.resolve("HEAD") === undefined) return [];
  return Array.from(walkLog(repo, { revisions: [revision], maxCount: limit }), ({ oid }) => commitOf(repo, oid));
}

export async function replay({ repo }: Scope, monitor: Monitor): Promise<Verdict> {
  throwIfStopped(monitor);
  const { operations, events, hash, unrecorded } = await replayLog(repo, monitor);
  return { operations, events, hash, unrecorded };
}
