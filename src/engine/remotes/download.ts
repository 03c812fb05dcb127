// Gets the objects for some remote refs. It moves no ref, and holds no lock while the other end talks.

import { ReelError } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import { isComplete, receivePack } from "../../git/packs/receive/receive.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { allTips } from "../../git/revisions/tips.js";
import { type History, withHistory } from "../../history/history.js";
import type { Monitor } from "../../progress.js";
import { removeFile } from "../../system/disk.js";
import type { FetchSource, RemoteRef } from "../../transport/types.js";

interface Download {
  readonly wanted: readonly RemoteRef[];
  /** All that the remote listed. */
  readonly advertised: readonly RemoteRef[];
  readonly depth?: number | undefined;
  /** Also get the tags among `advertised` that point into what is then here, unless this says that one is known. */
  readonly followsTag?: ((tag: RemoteRef) => boolean) | undefined;
  readonly monitor?: Monitor | undefined;
}

/** Returns the tags that were followed. */
export async function download(
  repo: GitRepo,
  source: FetchSource,
  { wanted, advertised, depth, followsTag, monitor }: Download,
): Promise<RemoteRef[]> {
  const { objects } = repo;
  const get = async (oids: readonly Oid[], earlier: readonly Oid[], deepen?: number): Promise<void> => {
    const tips = [...new Set(oids)];
    const wants = deepen === undefined ? tips.filter((oid) => !objects.has(oid)) : tips;
    const present = deepen === undefined ? tips.filter((oid) => objects.has(oid)) : [];
    // An object that is here may be left from a fetch that was cut off, without all that it leads to.
    if (present.length > 0 && !isComplete(repo, present)) wants.push(...present);
    if (wants.length === 0) return;
    const isCommit = (oid: Oid): boolean => objects.header(oid)?.type === "commit";
    const known = [...allTips(repo), ...earlier.filter(isCommit)];
    const own = new Set(known);
    const common = advertised.map(({ oid, peeled }) => peeled ?? oid).filter((oid) => own.has(oid));
    const includeTags = followsTag !== undefined;
    const request = { wants, graph: graphOf(repo), tips: known, common, shallow: repo.shallow, includeTags };
    await source.fetch({ ...request, depth: deepen }, async (pack, shallow) => {
      await receivePack(repo, pack, { tips, shallow, monitor });
      await setBoundary(repo, shallow);
    });
  };
  const oids = wanted.map(({ oid }) => oid);
  await get(oids, [], depth);

  const names = new Set(wanted.map(({ name }) => name));
  const tags = advertised.filter(
    (ref) =>
      ref.name.startsWith("refs/tags/") &&
      !names.has(ref.name) &&
      followsTag?.(ref) &&
      objects.has(ref.peeled ?? ref.oid),
  );
  const tagged = tags.map(({ oid }) => oid);
  await get(tagged, oids);
  return tags;
}

/** The `shallow` file describes the stored objects. So the log records no event for it, and undo leaves it alone. */
async function setBoundary(repo: GitRepo, boundary: ReadonlySet<Oid>): Promise<void> {
  const old = repo.shallow;
  const added = [...boundary].filter((oid) => !old.has(oid) && repo.objects.has(oid));
  const removed = [...old].filter((oid) => !boundary.has(oid));
  if (added.length + removed.length === 0) return;
  const path = `${repo.commonDir}/shallow`;
  const write = async ({ locks }: History): Promise<void> => {
    try {
      await locks.acquire([path]);
      repo.reloadShallow();
      const commits = [...new Set([...repo.shallow, ...added])].filter((oid) => !removed.includes(oid)).sort();
      if (commits.length === 0) removeFile(path);
      else await locks.replace(new Map([[path, `${commits.join("\n")}\n`]]));
    } finally {
      locks.clear();
      repo.reloadShallow();
    }
  };
  await withHistory(repo, write, { catchUp: false });
}

export function requireDepth(depth: number | undefined): void {
  if (depth !== undefined && !(Number.isInteger(depth) && depth > 0))
    throw new ReelError("invalid-argument", `depth ${depth} is not a positive number`);
}
