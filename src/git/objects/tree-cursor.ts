import { viewOf } from "./id-set.js";
import { corruptObject, type Oid } from "./object.js";

const ID_SIZE = 20;

/** Steps through a tree's entries and makes nothing for them, for walks over whole histories. */
export class TreeCursor {
  readonly view: DataView;
  nameStart = 0;
  /** The entry's id follows the NUL that lies here. */
  nameEnd = -1 - ID_SIZE;
  /** Undefined for a submodule, whose commit lies in another repository. */
  type: "tree" | "blob" | undefined;

  constructor(
    private readonly tree: Oid,
    readonly data: Buffer,
  ) {
    this.view = viewOf(data);
  }

  next(): boolean {
    const { data } = this;
    const { length } = data;
    const start = this.nameEnd + 1 + ID_SIZE;
    if (start >= length) return false;
    let at = start;
    let mode = 0;
    for (; at < length && ((data[at] as number) & 0xf8) === 0x30; at++) mode = (mode << 3) | ((data[at] as number) & 7);
    if (at === start || data[at] !== 0x20) throw corruptObject(this.tree, "a tree entry has a malformed mode");
    this.nameStart = ++at;
    while (at < length && data[at] !== 0) at++;
    if (at + ID_SIZE >= length) throw corruptObject(this.tree, "its last tree entry is cut short");
    this.nameEnd = at;
    const kind = mode & 0o170000;
    this.type = kind === 0o100000 || kind === 0o120000 ? "blob" : kind === 0o040000 ? "tree" : undefined;
    return true;
  }

  name(): string {
    return this.data.toString("latin1", this.nameStart, this.nameEnd);
  }

  oid(): Oid {
    return this.data.toString("hex", this.nameEnd + 1, this.nameEnd + 1 + ID_SIZE);
  }
}
