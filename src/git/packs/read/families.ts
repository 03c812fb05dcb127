// Reads many objects of a pack, each delta base once. A family is a whole entry and the deltas that descend from it.
import { unlessDamaged } from "../../../kernels/damage.js";
import { kernels } from "../../../kernels/load.js";
import type { Pointer, Span } from "../../../kernels/memory.js";
import type { ObjectType } from "../../objects/object.js";
import type { PackEntry } from "./entry.js";
import { checkDepth, type PackFile } from "./pack-file.js";

/** Receives an object in kernel memory, to read until it returns. It may allocate, and read other objects. */
export type ObjectVisitor = (index: number, pointer: Pointer, length: number, type: ObjectType) => void;

const ONLY_A_BASE = -1;

/** Members are linked rather than listed: an array apiece would triple the memory that a large plan takes. */
interface Member {
  readonly entry: PackEntry;
  readonly family: Family;
  readonly base: Member | undefined;
  /** The member that joined the family just before; a base always joins before its deltas. */
  readonly earlier: Member | undefined;
  readonly nextSibling: Member | undefined;
  firstDelta: Member | undefined;
  largestDelta: Member | undefined;
  descendants: number;
  /** The place in the request that asks for this object. */
  index: number;
  object: Span | undefined;
}

export class Family {
  readonly root: Member;
  private latest: Member | undefined;

  constructor(
    private readonly reader: PackFile,
    private readonly type: ObjectType,
    entry: PackEntry,
  ) {
    this.root = this.add(entry, undefined);
  }

  add(entry: PackEntry, base: Member | undefined): Member {
    this.latest = {
      entry,
      family: this,
      base,
      earlier: this.latest,
      nextSibling: base?.firstDelta,
      firstDelta: undefined,
      largestDelta: undefined,
      descendants: 0,
      index: ONLY_A_BASE,
      object: undefined,
    };
    if (base) base.firstDelta = this.latest;
    return this.latest;
  }

  /**
   * Unpacks every member once. A base is released with its last delta, and the largest branch comes last,
   * so the objects held at once are at most the logarithm of their number.
   */
  read(visit: ObjectVisitor, onDamage: (index: number) => void): void {
    this.measureBranches();
    const stack = [this.root];
    try {
      for (let member = stack.pop(); member; member = stack.pop()) {
        const { base, index, largestDelta } = member;
        const object = this.unpack(member);
        member.object = object;
        if (base?.largestDelta === member) release(base);
        if (index !== ONLY_A_BASE) {
          if (object) visit(index, object.pointer, object.length, this.type);
          else onDamage(index);
        }
        if (largestDelta) stack.push(largestDelta);
        else release(member);
        for (let delta = member.firstDelta; delta; delta = delta.nextSibling) {
          if (delta !== largestDelta) stack.push(delta);
        }
      }
    } finally {
      for (let member = this.latest; member; member = member.earlier) release(member);
    }
  }

  private measureBranches(): void {
    for (let member = this.latest; member?.base; member = member.earlier) {
      const { base, descendants } = member;
      base.descendants += descendants + 1;
      if (descendants >= (base.largestDelta?.descendants ?? 0)) base.largestDelta = member;
    }
  }

  private unpack({ entry, base }: Member): Span | undefined {
    if (base && !base.object) return undefined;
    return unlessDamaged(() => this.reader.unpack(entry, base?.object));
  }
}

function release(member: Member): void {
  if (member.object) kernels().memory.release(member.object.pointer);
  member.object = undefined;
}

/** The families in one pack that a request touches. Only entry headers are read. */
export class FamilyPlan {
  private readonly members = new Map<number, Member>();
  private readonly found: Family[] = [];

  constructor(private readonly reader: PackFile) {}

  /** In pack order. */
  families(): Family[] {
    return this.found.sort((a, b) => a.root.entry.offset - b.root.entry.offset);
  }

  /** Adds the object at `offset` as number `index` of the request; not if it is a repeat or its chain is damaged. */
  add(index: number, offset: number): boolean {
    const member = unlessDamaged(() => this.memberAt(offset));
    if (member?.index === ONLY_A_BASE) member.index = index;
    return member?.index === index;
  }

  familyAt(offset: number): Family | undefined {
    return unlessDamaged(() => this.memberAt(offset).family);
  }

  private memberAt(wanted: number): Member {
    const deltas: PackEntry[] = [];
    let offset = wanted;
    let member = this.members.get(offset);
    while (!member) {
      const entry = this.reader.peekEntry(offset);
      if (entry.type !== undefined) {
        member = new Family(this.reader, entry.type, entry).root;
        this.found.push(member.family);
        this.members.set(offset, member);
      } else {
        checkDepth(deltas.push(entry));
        offset = this.reader.baseOffset(entry.base);
        member = this.members.get(offset);
      }
    }
    for (let entry = deltas.pop(); entry; entry = deltas.pop()) {
      member = member.family.add(entry, member);
      this.members.set(entry.offset, member);
    }
    return member;
  }
}
