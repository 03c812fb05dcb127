// The second pass over an incoming pack: rebuilds each delta, to learn its id and check it.
import { DamagedData } from "../../../kernels/damage.js";
import { kernels } from "../../../kernels/load.js";
import type { Span } from "../../../kernels/memory.js";
import type { Job, Performer } from "../../../kernels/workers.js";
import { type DiskPath, OpenFile } from "../../../system/disk.js";
import type { ObjectType, Oid } from "../../objects/object.js";
import { BlockCache } from "../read/cache.js";
import { checkDepth, PackCaches, PackFile } from "../read/pack-file.js";
import { identify } from "../write/digest.js";
import { LinkCollector, type Links } from "./links.js";

/** A whole object on which deltas rest. */
export interface Root {
  readonly offset: number;
  readonly oid: Oid;
  readonly type: ObjectType;
}

export interface ResolveInput {
  readonly path: DiskPath;
  readonly end: number;
  readonly shallow: ReadonlySet<Oid>;
  /** The offsets of the deltas, by the offset or id of their base. */
  readonly deltas: Map<number | Oid, number[]>;
  readonly tasks: readonly (readonly Root[])[];
}

export interface Resolution {
  readonly objects: Root[];
  readonly links: Links;
}

interface Member {
  readonly offset: number;
  readonly base: Member | undefined;
  readonly depth: number;
}

const BASE_BUDGET = 64 << 20;

export const resolveJob: Job<ResolveInput, Resolution> = {
  name: "resolve",
  start: (input) => new DeltaResolver(input),
};

export class DeltaResolver implements Performer<Resolution> {
  private readonly file: OpenFile;
  private readonly reader: PackFile;
  private readonly bases = new BlockCache<Span>(BASE_BUDGET);
  private readonly links: LinkCollector;

  constructor(private readonly input: ResolveInput) {
    const file = OpenFile.forReading(input.path);
    if (!file) throw new DamagedData("its temporary file was removed");
    this.file = file;
    this.reader = new PackFile(file, input.end, new PackCaches(), () => undefined);
    this.links = new LinkCollector(input.shallow);
  }

  perform(task: number): Resolution {
    const objects: Root[] = [];
    for (const root of this.input.tasks[task] ?? []) this.resolveFamily(root, objects);
    return { objects, links: this.links.take() };
  }

  /** Resolves the deltas that rest on an object from outside the pack. */
  resolveOutside(oid: Oid, type: ObjectType, data: Buffer): Resolution {
    const objects: Root[] = [];
    this.resolveFamily({ offset: 0, oid, type }, objects, data);
    return { objects, links: this.links.take() };
  }

  close(): void {
    this.reader.forget();
    this.file.close();
  }

  private resolveFamily(root: Root, objects: Root[], outside?: Buffer): void {
    const { memory } = kernels();
    const { type } = root;
    const stack: Member[] = [];
    this.pushDeltas({ offset: root.offset, base: undefined, depth: 0 }, root.oid, stack);
    try {
      for (let member = stack.pop(); member; member = stack.pop()) {
        checkDepth(member.depth);
        const { offset, base } = member;
        const object = this.bases.add(this, offset, this.unpack(member, base && this.rebuild(base, outside)));
        const oid = identify(type, memory.view(object.pointer, object.length));
        if (type !== "blob") this.links.inspect(oid, type, memory.view(object.pointer, object.length));
        objects.push({ offset, oid, type });
        if (base && stack.at(-1)?.base !== base) this.bases.drop(this, base.offset);
        if (!this.pushDeltas(member, oid, stack)) this.bases.drop(this, offset);
      }
    } finally {
      this.bases.forget(this);
    }
  }

  /** Returns whether there are any. Each is taken once, so a delta that makes its own base cannot loop. */
  private pushDeltas(base: Member, oid: Oid, stack: Member[]): boolean {
    const { deltas } = this.input;
    const before = stack.length;
    for (const key of [base.offset, oid]) {
      for (const offset of deltas.get(key) ?? []) stack.push({ offset, base, depth: base.depth + 1 });
      deltas.delete(key);
    }
    return stack.length > before;
  }

  /** A base from the cache, or else made again from its nearest ancestor there. */
  private rebuild(wanted: Member, outside: Buffer | undefined): Span | undefined {
    const chain: Member[] = [];
    let object: Span | undefined;
    for (let member: Member | undefined = wanted; member && !object; member = member.base) {
      object = this.bases.get(this, member.offset);
      if (!object) chain.push(member);
    }
    for (const member of chain.reverse()) {
      const made =
        outside && !member.base
          ? { pointer: kernels().memory.copyIn(outside), length: outside.length }
          : this.unpack(member, object);
      object = this.bases.add(this, member.offset, made);
    }
    return object;
  }

  private unpack({ offset }: Member, base: Span | undefined): Span {
    return this.reader.unpack(this.reader.entryAt(offset), base);
  }
}
