// Takes in a pack from another repository, of which nothing is trusted.
import { hasCode, ReelError } from "../../../errors.js";
import { DamagedData } from "../../../kernels/damage.js";
import type { Monitor } from "../../../progress.js";
import { isOid, type ObjectType, type Oid } from "../../objects/object.js";
import type { GitRepo } from "../../repository.js";
import { commitLinks, type ObjectSource, ObjectWalk } from "../write/reachable.js";
import { IncomingPack } from "./incoming.js";
import { checkStrictly, type Direction } from "./strict.js";

interface ReceiveOptions {
  /** What refs are about to name. */
  readonly tips: readonly Oid[];
  /** The commits at which history will end. By default, those at which it ends now. */
  readonly shallow?: ReadonlySet<Oid> | undefined;
  /** Whose `fsckObjects` setting counts; that of a fetch by default. */
  readonly direction?: Direction;
  readonly monitor?: Monitor | undefined;
}

/** Stores a pack durably if it is sound and makes `tips` complete. Otherwise throws, and leaves nothing behind. */
export async function receivePack(
  repo: GitRepo,
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  { tips, shallow = repo.shallow, direction = "fetch", monitor }: ReceiveOptions,
): Promise<void> {
  const pack = new IncomingPack(repo.objects, shallow, monitor);
  try {
    await pack.read(chunks);
    const both = joined(pack, repo.objects);
    checkConnected(repo, pack, both, tips, shallow);
    const { config } = repo;
    if (config.getBoolean(`${direction}.fsckObjects`) ?? config.getBoolean("transfer.fsckObjects"))
      checkStrictly(repo, direction, both, pack.objects);
    await pack.install();
  } catch (error) {
    if (error instanceof DamagedData) throw refusal("corrupt-object", `damaged: ${error.rawMessage}`);
    if (hasCode(error, "corrupt-object")) throw refusal("corrupt-object", `not usable: ${error.rawMessage}`);
    if (hasCode(error, "missing-object")) throw refusal("missing-object", `incomplete: ${error.rawMessage}`);
    throw error;
  } finally {
    pack.close();
  }
}

/** Whether these objects are here with all that they lead to. What refs reach is taken to be. */
export function isComplete(repo: GitRepo, tips: readonly Oid[]): boolean {
  try {
    requireComplete(repo, repo.objects, tips, repo.shallow);
    return true;
  } catch (error) {
    if (hasCode(error, "missing-object", "corrupt-object")) return false;
    throw error;
  }
}

function refusal(code: "corrupt-object" | "missing-object", problem: string): ReelError {
  return new ReelError(code, `the received pack is ${problem}`, { hint: "Nothing was changed." });
}

function joined(pack: IncomingPack, objects: GitRepo["objects"]): ObjectSource {
  return {
    header: (oid) => pack.find(oid)?.header() ?? objects.header(oid),
    readAs: (oid, type) => {
      const object = pack.find(oid)?.read() ?? objects.read(oid);
      checkType(oid, object.type, type);
      return object.data;
    },
  };
}

/** Every link of every object in the pack is known, so only those that leave it need a walk. */
function checkConnected(
  repo: GitRepo,
  pack: IncomingPack,
  both: ObjectSource,
  tips: readonly Oid[],
  shallow: ReadonlySet<Oid>,
): void {
  const { objects } = repo;
  const outside = new Set(tips);
  for (const oid of repo.shallow) {
    if (shallow.has(oid) || !objects.has(oid)) continue;
    for (const parent of commitLinks(oid, objects.readAs(oid, "commit")).parents) outside.add(parent);
  }
  for (const links of pack.links) {
    for (const [type, oids] of Object.entries(links)) {
      for (const oid of oids) {
        const inside = pack.objects.get(oid);
        checkType(oid, (inside ?? objects.header(oid))?.type, type);
        if (!inside) outside.add(oid);
      }
    }
  }
  const unchecked = [...outside].filter((oid) => !pack.objects.has(oid));
  requireComplete(repo, both, unchecked, new Set([...repo.shallow, ...shallow]));
}

function checkType(oid: Oid, actual: ObjectType | undefined, expected: string): void {
  if (!actual) throw new ReelError("missing-object", `the ${expected} ${oid} is missing`);
  if (actual !== expected) throw new DamagedData(`the ${actual} ${oid} is named as a ${expected}`);
}

function requireComplete(repo: GitRepo, source: ObjectSource, tips: readonly Oid[], shallow: ReadonlySet<Oid>): void {
  if (tips.length === 0) return;
  const trusted = [...repo.refs.list("refs/", () => {}).values()].filter(isOid);
  const walk = new ObjectWalk(source, { shallow });
  walk.exclude(trusted, tips);
  for (const { oid, type } of walk.list(tips)) if (type === "blob") checkType(oid, source.header(oid)?.type, type);
}
