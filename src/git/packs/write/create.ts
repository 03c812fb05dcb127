import type { Monitor } from "../../../progress.js";
import type { Oid } from "../../objects/object.js";
import type { GitRepo } from "../../repository.js";
import { buildPack, packSettings } from "./build.js";
import { ObjectWalk } from "./reachable.js";

interface CreateOptions {
  readonly include: readonly Oid[];
  /** What the receiver has. Ids that this repository lacks are passed over. */
  readonly exclude: readonly Oid[];
  /** Commits whose parents neither side is followed to, besides this repository's own. */
  readonly shallow?: ReadonlySet<Oid> | undefined;
  /** Whether deltas may rest on objects that only the receiver has. */
  readonly thin?: boolean | undefined;
  /** Whether the receiver reads deltas that name their base by offset, which are shorter. */
  readonly offsetDeltas?: boolean | undefined;
  readonly monitor?: Monitor | undefined;
}

/** A pack of what `include` reaches and `exclude` does not. The caller may keep the chunks. */
export async function* createPack(repo: GitRepo, options: CreateOptions): AsyncIterable<Buffer> {
  const { include, exclude, thin, offsetDeltas = false, monitor } = options;
  const walk = new ObjectWalk(repo.objects, {
    shallow: new Set([...repo.shallow, ...(options.shallow ?? [])]),
    monitor,
  });
  const excluded = walk.exclude(exclude, include);
  const contents = { objects: walk.list(include), theirs: thin ? { objects: excluded, ids: walk.seen } : undefined };
  yield* buildPack(repo.objects, contents, { ...packSettings(repo.config), offsetDeltas, monitor });
}
