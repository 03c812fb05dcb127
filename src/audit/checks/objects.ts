// Reads all that some objects lead to, and checks each against its id. What was found whole lately is not read again.

import { toBuffer } from "../../bytes.js";
import { hasCode } from "../../errors.js";
import { parseCommitLinks } from "../../git/objects/commit.js";
import { hashObject, objectPrefix } from "../../git/objects/hash.js";
import { corruptObject, EMPTY_TREE, type GitObject, type Oid } from "../../git/objects/object.js";
import { LARGE_OBJECT } from "../../git/objects/storage/stored.js";
import { parseTag } from "../../git/objects/tag.js";
import type { GitRepo } from "../../git/repository.js";
import { MAX_TREE_DEPTH } from "../../git/trees/compare.js";
import { Mode } from "../../git/trees/tree.js";
import { Sha1 } from "../../kernels/sha1.js";
import { Verdicts } from "../team/verdicts.js";
import { TreeLayout } from "./tree-layout.js";

const MAX_DIRECTORIES = 1 << 14;

/** An id is a slice of its tree's or commit's text, and would keep all of that in memory. */
function detached(oid: Oid): Oid {
  return ` ${oid}`.slice(1);
}

export class ObjectWalk {
  /** Objects that may be absent wherever they are met, along with what they lead to. */
  released: ReadonlySet<Oid> = new Set();
  /** How many absent objects were met that had been released, and that a partial clone's remote may have. */
  readonly absent = { released: 0, promised: 0 };
  /** True for an object that is whole; false for one that is absent, or leads to one that is. */
  readonly #files = new Verdicts(16_000);
  readonly #commits = new Verdicts(130_000);
  /** For each directory, the last whole tree that stood there. */
  readonly #directories = new Map<string, TreeLayout>();

  /** `onObject` sees each sound object that is read. */
  constructor(
    private readonly repo: Pick<GitRepo, "objects" | "shallow">,
    private readonly onObject?: (object: GitObject) => void,
  ) {}

  /** Throws if an object is damaged, or is missing though neither it nor, by `isReleased`, all of `root` was released. */
  check(root: Oid, isReleased = false, mayBePromised = false): void {
    const known = this.#files.get(root) ?? this.#commits.get(root);
    if (root === EMPTY_TREE || known || (known === false && isReleased)) return;
    this.#files.age();
    this.#commits.age();
    if (this.#directories.size > MAX_DIRECTORIES) this.#directories.clear();
    const visited = new Set([root]);
    const queue = [{ oid: root, isExcused: isReleased }];
    let [isWhole, isHistory] = [true, false];
    for (let next = queue.pop(); next; next = queue.pop()) {
      const isExcused = next.isExcused || this.released.has(next.oid);
      const object = this.#read(next.oid, isExcused, mayBePromised || next.oid !== root);
      let links: Oid[] = [];
      if (typeof object === "boolean") isWhole &&= object;
      else if (object.type === "tree") isWhole = this.#checkEntries(next.oid, object, "", 0, isExcused) && isWhole;
      else if (object.type === "tag") links = [parseTag(next.oid, object.data).object];
      else if (object.type === "commit") {
        const { tree, parents } = parseCommitLinks(next.oid, object.data.toString("latin1"));
        isWhole = this.#checkEntry(tree, true, "", 0, isExcused) && isWhole;
        links = this.repo.shallow.has(next.oid) ? [] : parents;
        isHistory = true;
      }
      for (const link of links) {
        const state = this.#commits.get(link);
        if (state === false && isExcused) isWhole = false;
        else if (!state && !visited.has(link)) {
          const oid = detached(link);
          visited.add(oid);
          queue.push({ oid, isExcused });
        }
      }
    }
    for (const oid of visited) (isHistory ? this.#commits : this.#files).set(oid, isWhole);
  }

  #checkEntry(oid: Oid, isTree: boolean, path: string, depth: number, isUnderReleased: boolean): boolean {
    const known = oid === EMPTY_TREE || this.#files.get(oid);
    const isExcused = isUnderReleased || this.released.has(oid);
    if (known || (known === false && isExcused)) return known;
    const object = this.#read(oid, isExcused, true, !isTree);
    if (typeof object !== "boolean" && object.type !== (isTree ? "tree" : "blob"))
      throw corruptObject(oid, `it is a ${object.type}, where a ${isTree ? "tree" : "blob"} must be`);
    const isWhole =
      typeof object === "boolean" ? object : !isTree || this.#checkEntries(oid, object, path, depth, isExcused);
    this.#files.set(oid, isWhole);
    return isWhole;
  }

  #checkEntries(oid: Oid, { data }: GitObject, path: string, depth: number, isExcused: boolean): boolean {
    if (depth > MAX_TREE_DEPTH) throw corruptObject(oid, `directories are nested more than ${MAX_TREE_DEPTH} deep`);
    const [layout, earlier] = [new TreeLayout(oid, data), this.#directories.get(path)];
    let isWhole = true;
    for (const { oid: id, mode, name, isDirectory } of layout.entriesNotIn(earlier)) {
      if (mode === Mode.gitlink) continue;
      isWhole = this.#checkEntry(id, isDirectory, `${path}/${name}`, depth + 1, isExcused) && isWhole;
    }
    // The tree of a file image holds only the few files written, so comparing the next tree with it would skip little.
    if (isWhole && 2 * layout.count >= (earlier?.count ?? 0)) this.#directories.set(path, layout);
    return isWhole;
  }

  /** For an object that is rightly absent, or too large to hold, returns whether it counts as whole. */
  #read(oid: Oid, isExcused: boolean, mayBePromised: boolean, mayBeLarge = false): GitObject | boolean {
    const { objects } = this.repo;
    try {
      const header = mayBeLarge && !this.onObject ? objects.header(oid) : undefined;
      if (header?.type === "blob" && header.size > LARGE_OBJECT) {
        const hash = new Sha1().update(toBuffer(objectPrefix("blob", header.size)));
        objects.readChunks(oid, (chunk) => hash.update(chunk));
        requireId(oid, hash.digest().toString("hex"));
        return true;
      }
      const object = objects.read(oid);
      requireId(oid, hashObject(object.type, object.data));
      this.onObject?.(object);
      return object;
    } catch (error) {
      if (!hasCode(error, "missing-object")) throw error;
      const isPromised = !isExcused && mayBePromised && !this.onObject && objects.options.isPartialClone === true;
      if (!isPromised && !isExcused) throw error;
      if (this.#files.get(oid) === undefined) this.absent[isPromised ? "promised" : "released"]++;
      this.#files.set(oid, isPromised);
      return isPromised;
    }
  }
}

function requireId(oid: Oid, actual: Oid): void {
  if (actual !== oid) throw corruptObject(oid, "its content does not match its id");
}
