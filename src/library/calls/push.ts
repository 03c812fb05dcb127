import type { ByteString } from "../../bytes.js";
import { type Pushed, type PushedRef, push as pushRefs } from "../../commands/push/run.js";
import { updatesOf } from "../../engine/api/convert.js";
import type { Transfer } from "../../engine/api/notices.js";
import type { PushOptions } from "../../engine/api/options.js";
import type { RefUpdate } from "../../engine/api/results.js";
import { ReelError } from "../../errors.js";
import { type Oid, ZERO_OID } from "../../git/objects/object.js";
import { flagsOf, refuseTogether, remoteAnd, type Spellings } from "../command-line.js";
import type { Scope } from "../legacy.js";

const SPELLINGS: Spellings<PushOptions> = {
  leases: (leases) => leases.map((lease) => `--force-with-lease${lease && `=${lease}`}`),
  pushOptions: "--push-option",
};

function transferOf({ source, destination, from, to, change, reason }: PushedRef): Transfer {
  const idOf = (oid: Oid): Oid | null => (oid === ZERO_OID ? null : oid);
  return { source: source ?? null, destination, from: idOf(from), to: idOf(to), change, reason: reason ?? null };
}

export async function push(
  { repo, invocation }: Scope,
  remote: ByteString | undefined,
  refspecs: readonly ByteString[],
  options: PushOptions,
): Promise<RefUpdate[]> {
  const { onNotice, terminal, dryRun, all, tags } = options;
  const call = invocation(["push", ...flagsOf(options, SPELLINGS), ...remoteAnd(remote, refspecs)], options);
  refuseTogether(options, "all", "tags");
  if (all && refspecs.length > 0) throw new ReelError("invalid-argument", "--all can't be combined with refspecs");
  const wanted = [...refspecs, ...(all ? ["refs/heads/*"] : []), ...(tags ? ["refs/tags/*"] : [])];
  const onMessage = terminal?.onRemoteText ?? repo.environment.warn;
  const announce = async ({ url, refs, upstreams }: Pushed): Promise<void> => {
    await onNotice?.({ kind: "pushed", url, refs: refs.map(transferOf) });
    for (const tracking of dryRun ? [] : upstreams) await onNotice?.({ kind: "tracking", ...tracking });
  };
  const pushes = await pushRefs(repo, call, { ...options, remote, refspecs: wanted, onMessage, onSubmodule: announce });
  for (const pushed of pushes) await announce(pushed);
  return updatesOf(pushes.flatMap(({ refs }) => refs.map(transferOf)));
}
