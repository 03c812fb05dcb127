// Lists the objects that some tips lead to.
import { hasCode, ReelError } from "../../../errors.js";
import { type Monitor, report } from "../../../progress.js";
import { parseCommitLinks } from "../../objects/commit.js";
import { IdSet } from "../../objects/id-set.js";
import type { ObjectType, Oid } from "../../objects/object.js";
import type { ObjectStore } from "../../objects/store.js";
import { parseTag, peelTowards } from "../../objects/tag.js";
import { TreeCursor } from "../../objects/tree-cursor.js";
import { CommitGraph } from "../../revisions/graph.js";
import { walk } from "../../revisions/walk.js";

export type ObjectSource = Pick<ObjectStore, "header" | "readAs">;

export interface Listed {
  readonly oid: Oid;
  readonly type: ObjectType;
  /** Of the end of the path at which it was first met, so that files of one kind sort together. */
  readonly nameHash: number;
  /** Of all of that path. */
  readonly pathHash: number;
}

interface WalkOptions {
  readonly shallow: ReadonlySet<Oid>;
  readonly monitor?: Monitor | undefined;
}

const SLASH = 0x2f;

function unnamed(oid: Oid, type: ObjectType): Listed {
  return { oid, type, nameHash: 0, pathHash: 0 };
}

/** Lists each object once, however many calls lead to it. */
export class ObjectWalk {
  readonly seen = new IdSet();
  private allowsMissing = false;

  constructor(
    private readonly objects: ObjectSource,
    private readonly options: WalkOptions,
  ) {}

  /**
   * Makes a later `list(include)` stop at what `exclude` reaches, and returns the trees and blobs so ruled out. As in
   * Git, those are the files of the commits at the edge: older history is not searched for content that has come back.
   */
  exclude(exclude: readonly Oid[], include: readonly Oid[]): Listed[] {
    const { objects, seen } = this;
    const { shallow } = this.options;
    const present = [...new Set(exclude)].filter((oid) => objects.header(oid));
    if (present.length === 0) return [];
    const theirs = this.peel(present, seen);
    const ours = this.peel(include, new IdSet());
    const graph = new CommitGraph(objects, shallow);
    const wanted = [...walk(graph, { include: ours.commits, exclude: theirs.commits })];
    const isWanted = new Set(wanted.map(({ oid }) => oid));
    const edge = new Set(wanted.flatMap(({ parents }) => parents).filter((oid) => !isWanted.has(oid)));
    for (const oid of ours.commits) {
      if (isWanted.has(oid)) continue;
      seen.add(oid);
      if (ours.others.length > 0) edge.add(oid);
    }
    if (wanted.length + ours.others.length === 0) return [];
    // Where history is cut, the two sides may share files without sharing a commit.
    const isCut = wanted.some(({ oid }) => shallow.has(oid));
    for (const oid of theirs.commits) if (isCut || shallow.has(oid)) edge.add(oid);
    for (const oid of edge) seen.add(oid);
    return this.list([...theirs.others, ...[...edge].map((oid) => peelTowards(objects, oid, "tree").oid)]);
  }

  /**
   * Tags and commits, newest first or nearly so, and then their trees and blobs. A missing object is an error, unless
   * `allowsMissing`; but the blobs of a tree are listed without a look.
   */
  list(tips: Iterable<Oid>, { allowsMissing = false } = {}): Listed[] {
    this.allowsMissing = allowsMissing;
    const listed: Listed[] = [];
    const queue: Listed[] = [];
    const roots: Listed[] = [];
    const meet = (oid: Oid, type: ObjectType): void => {
      if (type === "tree" || type === "blob") roots.push(unnamed(oid, type));
      else if (this.seen.add(oid)) queue.push(unnamed(oid, type));
    };
    for (const oid of tips) {
      if (this.seen.has(oid)) continue;
      const type = this.objects.header(oid)?.type;
      if (type) meet(oid, type);
      else if (!allowsMissing) throw new ReelError("missing-object", `object ${oid} is missing`);
    }
    for (const object of queue) {
      const data = this.read(object, listed);
      if (data && object.type === "tag") {
        const tag = parseTag(object.oid, data);
        meet(tag.object, tag.type);
      } else if (data) {
        const { tree, parents } = commitLinks(object.oid, data);
        meet(tree, "tree");
        if (!this.options.shallow.has(object.oid)) for (const parent of parents) meet(parent, "commit");
      }
    }
    for (const root of roots.filter(({ type }) => type === "tree")) this.listTree(root, listed);
    // Last, so that a blob which is also in a tree gets its name.
    for (const root of roots) if (this.seen.add(root.oid)) listed.push(root);
    return listed;
  }

  private listTree(root: Listed, listed: Listed[]): void {
    const stack = this.seen.add(root.oid) ? [root] : [];
    for (let tree = stack.pop(); tree; tree = stack.pop()) {
      const data = this.read(tree, listed);
      if (!data) continue;
      for (const entry = new TreeCursor(tree.oid, data); entry.next(); ) {
        const { type, nameStart, nameEnd } = entry;
        if (!type || !this.seen.addAt(entry.view, nameEnd + 1)) continue;
        let { nameHash, pathHash } = tree;
        for (let at = nameStart - 1; at < nameEnd; at++) {
          const byte = at < nameStart ? SLASH : (data[at] as number);
          nameHash = ((nameHash >>> 2) + (byte << 22)) & 0x3fffffff;
          pathHash = Math.imul(pathHash ^ byte, 0x01000193) & 0x3fffffff;
        }
        (type === "tree" ? stack : listed).push({ oid: entry.oid(), type, nameHash, pathHash });
      }
    }
  }

  /** Reads an object and lists it. */
  private read(object: Listed, listed: Listed[]): Buffer | undefined {
    report(this.options.monitor, "Counting objects", listed.length);
    try {
      const data = this.objects.readAs(object.oid, object.type);
      listed.push(object);
      return data;
    } catch (error) {
      if (this.allowsMissing && hasCode(error, "missing-object")) return undefined;
      throw error;
    }
  }

  /** What tips are once their tags, which join `tags`, are taken off. */
  private peel(tips: readonly Oid[], tags: IdSet): { commits: Oid[]; others: Oid[] } {
    const peeled = { commits: [] as Oid[], others: [] as Oid[] };
    const queue = [...tips];
    for (const oid of queue) {
      const type = this.objects.header(oid)?.type;
      if (type === "commit") peeled.commits.push(oid);
      else if (type === "tree" || type === "blob") peeled.others.push(oid);
      else if (type && tags.add(oid)) queue.push(parseTag(oid, this.objects.readAs(oid, "tag")).object);
    }
    return peeled;
  }
}

/** Reads only the lines that hold the links, since a slice of the whole text would keep the message in memory. */
export function commitLinks(oid: Oid, data: Buffer): { tree: Oid; parents: Oid[] } {
  let end = 46;
  while (data[end] === 0x70) end += 48;
  return parseCommitLinks(oid, data.toString("latin1", 0, end));
}
