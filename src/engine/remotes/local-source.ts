// A repository on this machine as the other end of a fetch. reel reads it itself.
import { posix } from "node:path";
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { directoriesAt } from "../../git/discover.js";
import type { Oid } from "../../git/objects/object.js";
import { peelTowards } from "../../git/objects/tag.js";
import { createPack } from "../../git/packs/write/create.js";
import { symbolicTarget } from "../../git/refs/store.js";
import { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { walk } from "../../git/revisions/walk.js";
import { KEEP_REF } from "../../history/keep/keep-list.js";
import { type DiskPath, realPath } from "../../system/disk.js";
import type { Environment } from "../../system/environment.js";
import type { FetchRequest, FetchSource, RemoteRef, TransportContext } from "../../transport/types.js";
import { hiddenRefs } from "./hidden-refs.js";

/** Variables that describe the local repository, and must not leak into the other one. */
const LOCAL_VARIABLES =
  /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|CONFIG_PARAMETERS|CONFIG_COUNT|REFLOG_ACTION)$/;

/** Opens the repository at `path`, which may leave out a final `.git`. `settings` are as from `-c`. */
export function openOther(environment: Environment, path: DiskPath, settings: Environment["settings"] = []): GitRepo {
  const variables = Object.fromEntries(
    Object.entries(environment.variables).filter(([name]) => !LOCAL_VARIABLES.test(name)),
  );
  for (const candidate of [`${path}/.git`, path, `${path}.git/.git`, `${path}.git`]) {
    const directories = directoriesAt(candidate);
    if (!directories) continue;
    const impliedWorkTree = posix.basename(candidate) === ".git" ? realPath(posix.dirname(candidate)) : undefined;
    const surroundings = { ...environment, cwd: impliedWorkTree ?? directories.gitDir, variables, settings };
    return new GitRepo(surroundings, { ...directories, impliedWorkTree, isExplicit: false });
  }
  throw new ReelError("not-a-repository", `'${path}' does not appear to be a git repository`, {
    hint: "Check the path, or the remote's name.",
  });
}

export function advertisedRefs({ refs, objects }: GitRepo, prefixes: readonly ByteString[]): RemoteRef[] {
  const all = [["HEAD", refs.read("HEAD")] as const, ...refs.list()];
  return all.flatMap(([name, value]) => {
    if (name === KEEP_REF || (prefixes.length > 0 && !prefixes.some((prefix) => name.startsWith(prefix)))) return [];
    const target = symbolicTarget(value);
    const oid = target === undefined ? value : refs.resolve(name);
    if (oid === undefined || !objects.has(oid)) return [];
    const peeled = name.startsWith("refs/tags/") ? peelTowards(objects, oid).oid : oid;
    return [{ name, oid, ...(peeled !== oid && { peeled }), ...(target !== undefined && { target }) }];
  });
}

export function localSource(other: GitRepo, { monitor }: TransportContext): FetchSource {
  return {
    async listRefs(prefixes) {
      const isHidden = hiddenRefs(other.config, "uploadpack");
      const isUnborn = other.refs.resolve("HEAD") === undefined && !isHidden("HEAD");
      const unbornHead = isUnborn ? other.refs.currentBranch() : undefined;
      const refs = advertisedRefs(other, prefixes).filter(({ name }) => !isHidden(name));
      return { refs, ...(unbornHead !== undefined && { unbornHead }) };
    },
    async fetch(request, receive) {
      const { shallow, deepened } = boundaryFor(other, request);
      // A shallow fetcher has nothing behind its oldest commits. Where it deepens, their parents are sent explicitly.
      const options = {
        include: [...request.wants, ...deepened],
        exclude: sharedTips(other, request),
        thin: true,
        offsetDeltas: true,
        monitor,
      };
      await receive(createPack(other, { ...options, shallow: new Set([...shallow, ...request.shallow]) }), shallow);
    },
    close: async () => other.close(),
  };
}

/** The newest of the fetcher's commits that the other repository has too. */
function sharedTips({ objects }: GitRepo, { graph, tips, common }: FetchRequest): Oid[] {
  const shared: Oid[] = [];
  const seen = new Set([...common, ...tips]);
  for (const oid of seen) {
    if (objects.has(oid)) shared.push(oid);
    else for (const parent of graph.node(oid).parents) seen.add(parent);
  }
  return shared;
}

/** Where the fetcher's history will end, and the parents of commits at which it no longer does. */
function boundaryFor(
  other: GitRepo,
  { wants, depth, shallow: old, common }: FetchRequest,
): { shallow: Set<Oid>; deepened: Oid[] } {
  const graph = graphOf(other);
  const commits = wants
    .map((oid) => peelTowards(other.objects, oid))
    .flatMap(({ oid, type }) => (type === "commit" ? [oid] : []));
  const shallow = new Set(old);
  const deepened: Oid[] = [];
  if (depth === undefined) {
    const sent = other.shallow.size > 0 ? walk(graph, { include: commits, exclude: common }) : [];
    for (const { oid } of sent) if (other.shallow.has(oid)) shallow.add(oid);
    return { shallow, deepened };
  }
  const depths = new Map(commits.map((oid) => [oid, 1]));
  for (const [oid, level] of depths) {
    const { parents } = graph.node(oid);
    if (level >= depth || other.shallow.has(oid)) {
      shallow.add(oid);
      continue;
    }
    if (shallow.delete(oid)) deepened.push(...parents);
    for (const parent of parents) if (!depths.has(parent)) depths.set(parent, level + 1);
  }
  return { shallow, deepened };
}
