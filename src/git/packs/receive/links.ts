// Checks received objects, and gathers what they name.
import { ReelError } from "../../../errors.js";
import { IdSet } from "../../objects/id-set.js";
import { corruptObject, type ObjectType, type Oid } from "../../objects/object.js";
import { checkStructureSize } from "../../objects/storage/stored.js";
import { parseTag } from "../../objects/tag.js";
import { TreeCursor } from "../../objects/tree-cursor.js";
import { isSafePath } from "../../paths.js";
import { commitLinks } from "../write/reachable.js";

/** Ids, by the type that they are said to have. */
export type Links = Record<ObjectType, Oid[]>;

function noLinks(): Links {
  return { commit: [], tree: [], blob: [], tag: [] };
}

export class LinkCollector {
  private readonly seen = { commit: new IdSet(), tree: new IdSet(), blob: new IdSet(), tag: new IdSet() };
  private links = noLinks();

  constructor(private readonly shallow: ReadonlySet<Oid>) {}

  /** Throws if the object is malformed or unsafe. */
  inspect(oid: Oid, type: ObjectType, data: Buffer): void {
    checkStructureSize(type, data.length);
    if (type === "tree") {
      this.inspectTree(oid, data);
    } else if (type === "commit") {
      const { tree, parents } = commitLinks(oid, data);
      if (!data.includes("\nauthor ") || !data.includes("\ncommitter ")) {
        throw corruptObject(oid, "the commit lacks its author or committer");
      }
      this.add(tree, "tree");
      if (!this.shallow.has(oid)) for (const parent of parents) this.add(parent, "commit");
    } else if (type === "tag") {
      const tag = parseTag(oid, data);
      this.add(tag.object, tag.type);
    }
  }

  /** The links that no earlier call returned. */
  take(): Links {
    const { links } = this;
    this.links = noLinks();
    return links;
  }

  private add(oid: Oid, type: ObjectType): void {
    if (this.seen[type].add(oid)) this.links[type].push(oid);
  }

  private inspectTree(oid: Oid, data: Buffer): void {
    let previous = -1;
    let isRising = true;
    for (const entry = new TreeCursor(oid, data); entry.next(); ) {
      const { type, nameStart, nameEnd } = entry;
      if (!isPlainName(data, nameStart, nameEnd)) {
        const name = entry.name();
        if (name.includes("/") || !isSafePath(name)) throw unsafeTree(oid, `the forbidden name '${name}'`);
      }
      isRising &&= previous < 0 || precedes(data, previous, nameStart);
      previous = nameStart;
      const seen = type === "blob" ? this.seen.blob : this.seen.tree;
      if (type && seen.addAt(entry.view, nameEnd + 1)) this.links[type].push(entry.oid());
    }
    if (!isRising) checkDistinctNames(oid, data);
  }
}

/** Whether a name is safe at a glance: every spelling of `..` and `.git` starts with a dot or holds one of these bytes. */
function isPlainName(data: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = data[at] as number;
    if (byte >= 0x7e || byte === 0x2f || byte === 0x5c) return false;
  }
  return end > start && data[start] !== 0x2e;
}

/** Compares two names that end in NUL. */
function precedes(data: Buffer, first: number, second: number): boolean {
  let at = 0;
  while (data[first + at] === data[second + at] && data[first + at] !== 0) at++;
  return (data[first + at] as number) < (data[second + at] as number);
}

/** A link and a directory of one name would lead a checkout through the link. */
function checkDistinctNames(oid: Oid, data: Buffer): void {
  const text = data.toString("latin1");
  const names = new Set<string>();
  for (const entry = new TreeCursor(oid, data); entry.next(); ) {
    const name = text.slice(entry.nameStart, entry.nameEnd);
    if (names.has(name)) throw unsafeTree(oid, `the name '${name}' twice`);
    names.add(name);
  }
}

function unsafeTree(oid: Oid, problem: string): ReelError {
  return new ReelError("unsafe-path", `the received tree ${oid} holds ${problem}`);
}
