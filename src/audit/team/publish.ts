import type { ByteString } from "../../bytes.js";
import { type Listeners, withTarget } from "../../engine/remotes/connect.js";
import { defaultRemote, remoteAt } from "../../engine/remotes/settings.js";
import { ReelError } from "../../errors.js";
import { type Oid, ZERO_OID } from "../../git/objects/object.js";
import { createPack } from "../../git/packs/write/create.js";
import type { GitRepo } from "../../git/repository.js";
import type { TreeEntry } from "../../git/trees/tree.js";
import { withHistory } from "../../history/history.js";
import { NO_TIP } from "../../history/log/log.js";
import { isBookkeeping, PUBLISHED_REFS } from "../../history/state/audit-refs.js";
import { type Invocation, transact } from "../../history/transact.js";
import { report } from "../../progress.js";
import { displayUrl } from "../../transport/address.js";
import type { PushTarget } from "../../transport/types.js";
import { recordPages } from "../export/pages.js";
import { cloneNameOf } from "./clone-id.js";
import { kinshipNotes, nameAt, ownId, refsBelow, seenPrefix } from "./clones.js";
import { commitsSince, publishedEnd, writePublication, writeSegment } from "./segments.js";

interface Publication {
  readonly id: string;
  readonly name: ByteString;
  /** For each of the remote's URLs, how many records were sent. */
  readonly sent: readonly { readonly url: ByteString; readonly records: number }[];
  /** How this clone is related to others. Given only when it first publishes. */
  readonly notes: readonly ByteString[];
}

/** Adds what is new in the log to this clone's audit ref, and sends the remote what it lacks of that. */
export async function publishRecords(
  repo: GitRepo,
  invocation: Invocation,
  { remote, onMessage }: Pick<Listeners, "onMessage"> & { readonly remote?: ByteString | undefined } = {},
): Promise<Publication> {
  const { name, pushUrls } = remoteAt(repo, remote ?? defaultRemote(repo, "push"));
  const call = { continuation: {}, ...invocation };
  const id = await withHistory(repo, ownId);
  const known = refsBelow(repo, PUBLISHED_REFS);
  const sent: Publication["sent"][number][] = [];
  for (const url of pushUrls) {
    const records = await withTarget(repo, { name, url }, { onMessage, monitor: call.monitor }, (target) =>
      send(repo, call, target, id, url),
    );
    sent.push({ url: displayUrl(url), records });
  }
  const others = known.has(id) ? [] : [...known].map(([other, tip]) => ({ id: other, name: nameAt(repo, other, tip) }));
  return { id, name: cloneNameOf(repo), sent, notes: kinshipNotes(id, others) };
}

function refusal(problem: ByteString, hint: ByteString): ReelError {
  return new ReelError("remote-error", problem, { hint, exitCode: 1 });
}

async function send(
  repo: GitRepo,
  invocation: Invocation,
  target: PushTarget,
  id: string,
  url: ByteString,
): Promise<number> {
  const { objects, refs } = repo;
  const name = PUBLISHED_REFS + id;
  const [theirs, ours] = [target.refs.find((ref) => ref.name === name)?.oid, refs.resolve(name)];
  if (theirs !== undefined && !(ours && commitsSince(objects, theirs, ours))) {
    throw refusal(
      `${displayUrl(url)} holds something under ${name} that this clone does not know`,
      "Nothing was sent, and an audit push is never forced. 'reel audit fetch' gets it and checks it.",
    );
  }
  const to = await extend(repo, invocation, name, ours);
  if (to === theirs) return 0;
  const refusals = await target.push([{ name, from: theirs ?? ZERO_OID, to }], {
    atomic: false,
    pushOptions: [],
    pack: (abilities) =>
      createPack(repo, { include: [to], exclude: theirs ? [theirs] : [], ...abilities, monitor: invocation.monitor }),
  });
  const reason = refusals.get(name);
  if (reason) throw refusal(`${displayUrl(url)} refused ${name}: ${reason}`, "The next audit push sends it again.");
  await transact(repo, invocation, (tx) => {
    tx.moveRef(seenPrefix(url) + id, to, undefined);
    tx.endStep(`audit records sent to ${displayUrl(url)}`);
  });
  return publishedEnd(objects, to).sequence - (theirs ? publishedEnd(objects, theirs).sequence : 0);
}

/** The ref moves before anything is sent, so that a cut connection cannot leave the server ahead of this clone. */
async function extend(repo: GitRepo, invocation: Invocation, ref: ByteString, parent: Oid | undefined): Promise<Oid> {
  const { objects } = repo;
  const start = parent === undefined ? NO_TIP : publishedEnd(objects, parent);
  const { end, hasNews } = await withHistory(repo, async ({ log, tip }) => {
    if (parent !== undefined && (await log.stateAt(start)).tip.hash !== start.hash) {
      throw new ReelError("damaged-log", "this clone's log no longer holds what it published", {
        hint: "Nothing was sent. Restore .git/reel, or move it aside to start a new log under a new clone id.",
        exitCode: 1,
      });
    }
    for await (const { content } of log.backward()) {
      if (content.sequence <= start.sequence) break;
      if (!isBookkeeping(content)) return { end: tip, hasNews: true };
    }
    return { end: tip, hasNews: false };
  });
  if (parent !== undefined && !hasNews) return parent;

  const segments: TreeEntry[] = [];
  let done = 0;
  for await (const page of recordPages(repo, start, end)) {
    segments.push(writeSegment(objects, page));
    // Giving up reel's lock, as the next page does, discards objects that are not on disk.
    await objects.flush();
    done += page.length;
    report(invocation.monitor, "Writing audit records", done, end.sequence - start.sequence);
  }
  return transact(repo, invocation, (tx) => {
    if (tx.state.refs.get(ref) !== parent)
      throw new ReelError("busy", `${ref} moved meanwhile`, { hint: "Nothing was sent. Try again." });
    const commit = writePublication(objects, { parent, name: cloneNameOf(repo), segments, end });
    tx.moveRef(ref, commit, undefined);
    tx.endStep(`audit records up to number ${end.sequence}`);
    return commit;
  });
}
