import { ReelError } from "../../errors.js";

/** An object id: 40 lower-case hex digits. */
export type Oid = string;

export type ObjectType = "commit" | "tree" | "blob" | "tag";

export interface GitObject {
  readonly type: ObjectType;
  /** May be shared with a cache: read it, never change it. */
  readonly data: Buffer;
}

export const ZERO_OID: Oid = "0".repeat(40);
export const EMPTY_TREE: Oid = "4b825dc642cb6eb9a060e54bf8d69288fbee4904";
export const EMPTY_BLOB: Oid = "e69de29bb2d1d6434b8b29ae775ad8c2e48c5391";

export function isOid(value: string): boolean {
  return /^[0-9a-f]{40}$/.test(value);
}

/** Where pure code gets its objects. */
export interface ObjectReader {
  /** The content of an object. Throws if it is missing, damaged or of another type. */
  readAs(oid: Oid, type: ObjectType): Buffer;
}

export interface ObjectWriter {
  /** Adds an object, which can be read back at once, and returns its id. */
  write(type: ObjectType, data: Uint8Array): Oid;
}

export function corruptObject(oid: Oid, problem: string): ReelError {
  return new ReelError("corrupt-object", `object ${oid} is damaged: ${problem}`, {
    hint: "Run 'git fsck' to see the extent, and restore the object from another clone.",
  });
}
