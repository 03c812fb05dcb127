// Plans the reading of many objects. A family is a whole entry and the deltas that descend from it.
import { DamagedData } from "../../kernels/damage.js";
import { kernels } from "../../kernels/load.js";
import type { Pointer, Span } from "../../kernels/memory.js";
import type { ObjectType } from "../objects/object.js";
import type { PackEntry } from "./entry.js";
import { checkDepth, type PackFile } from "./pack-file.js";

/** Receives an object in kernel memory, to read until it returns. It may allocate, and read other objects. */
export type ObjectVisitor = (index: number, pointer: Pointer, length: number, type: ObjectType) => void;

interface Member {
  readonly entry: PackEntry;
  readonly family: Family;
  readonly base: Member | undefined;
  readonly deltas: Member[];
  /** The places in the request that ask for this object; none if it is only a base. */
  readonly indexes: number[];
  /** This member and all that descend from it, once the family has been ordered. */
  descendants: number;
}

export class Family {
  /** Each after its base. */
  private readonly members: Member[] = [];

  constructor(
    private readonly reader: PackFile,
    private readonly type: ObjectType,
    readonly root: PackEntry,
  ) {}

  get indexes(): number[] {
    return this.members.flatMap((member) => member.indexes);
  }

  /** Roughly the bytes that reading the family makes: relatives are of much the same size. */
  get weight(): number {
    return this.root.size * this.members.length;
  }

  add(entry: PackEntry, base: Member | undefined): Member {
    const member = { entry, family: this, base, deltas: [], indexes: [], descendants: 1 };
    base?.deltas.push(member);
    this.members.push(member);
    return member;
  }

  /**
   * Unpacks every member once. A base is released with its last delta, and the largest branch comes last,
   * so the objects held at once are at most the logarithm of their number.
   */
  read(visit: ObjectVisitor, onDamage: (index: number) => void): void {
    const { memory } = kernels();
    for (const { base, descendants } of this.members.toReversed()) if (base) base.descendants += descendants;
    const held = new Map<Member, Span>();
    const release = (member: Member): void => {
      const object = held.get(member);
      if (object && held.delete(member)) memory.release(object.pointer);
    };
    const stack = this.members.slice(0, 1);
    try {
      for (let member = stack.pop(); member; member = stack.pop()) {
        const object = this.unpack(member, held);
        if (object) held.set(member, object);
        if (member.base?.deltas[0] === member) release(member.base);
        for (const index of member.indexes) {
          if (object) visit(index, object.pointer, object.length, this.type);
          else onDamage(index);
        }
        if (member.deltas.length === 0) release(member);
        for (const delta of member.deltas.sort((a, b) => b.descendants - a.descendants)) stack.push(delta);
      }
    } finally {
      for (const member of held.keys()) release(member);
    }
  }

  private unpack({ entry, base }: Member, held: ReadonlyMap<Member, Span>): Span | undefined {
    if (base && !held.has(base)) return undefined;
    try {
      return this.reader.unpack(entry, base && held.get(base));
    } catch (error) {
      if (error instanceof DamagedData) return undefined;
      throw error;
    }
  }
}

/** The families in one pack that a request touches. Only entry headers are read. */
export class FamilyPlan {
  private readonly members = new Map<number, Member>();
  private readonly found: Family[] = [];

  constructor(private readonly reader: PackFile) {}

  /** In pack order. */
  families(): Family[] {
    return this.found.sort((a, b) => a.root.offset - b.root.offset);
  }

  /** Adds the object at `offset` as number `index` of the request. Returns false if its chain is damaged. */
  add(index: number, offset: number): boolean {
    try {
      this.memberAt(offset).indexes.push(index);
      return true;
    } catch (error) {
      if (error instanceof DamagedData) return false;
      throw error;
    }
  }

  private memberAt(wanted: number): Member {
    const deltas: PackEntry[] = [];
    let offset = wanted;
    let member = this.members.get(offset);
    while (!member) {
      const entry = this.reader.peekEntry(offset);
      if (entry.type !== undefined) {
        const family = new Family(this.reader, entry.type, entry);
        this.found.push(family);
        member = family.add(entry, undefined);
        this.members.set(offset, member);
      } else {
        checkDepth(deltas.push(entry));
        offset = this.reader.baseOffset(entry.base);
        member = this.members.get(offset);
      }
    }
    for (const entry of deltas.reverse()) {
      member = member.family.add(entry, member);
      this.members.set(entry.offset, member);
    }
    return member;
  }
}
