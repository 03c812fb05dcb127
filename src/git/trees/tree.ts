import { type ByteString, compareBytes } from "../../bytes.js";
import { corruptObject, EMPTY_TREE, type ObjectReader, type Oid } from "../objects/object.js";
import { sortKey, type TreeNode, type TreeSource } from "./compare.js";
import { PathLimit } from "./path-limit.js";

export const Mode = {
  directory: 0o040000,
  file: 0o100644,
  executable: 0o100755,
  symlink: 0o120000,
  gitlink: 0o160000,
} as const;

const KIND_MASK = 0o170000;

export function isRegular(mode: number): boolean {
  return (mode & KIND_MASK) === 0o100000;
}

/** Whether two modes differ at most in the executable bit. */
export function isSameKind(a: number, b: number): boolean {
  return (a & KIND_MASK) === (b & KIND_MASK);
}

/** Old trees hold modes such as 100664; Git reads each as one of the five it writes. */
function canonicalMode(mode: number): number {
  if (isRegular(mode)) return mode & 0o100 ? Mode.executable : Mode.file;
  const kind = mode & KIND_MASK;
  return kind === Mode.directory || kind === Mode.symlink ? kind : Mode.gitlink;
}

/** What a path holds. */
export interface Version {
  readonly mode: number;
  readonly oid: Oid;
}

export function isSameVersion(a: Version | null | undefined, b: Version | null | undefined): boolean {
  return a?.oid === b?.oid && a?.mode === b?.mode;
}

export interface TreeEntry extends TreeNode, Version {}

export function treeEntry(name: ByteString, { mode, oid }: Version): TreeEntry {
  return { name, isDirectory: mode === Mode.directory, mode, oid };
}

export function parseTree(oid: Oid, data: Buffer): TreeEntry[] {
  // Two conversions of the whole object cost less than two for each entry.
  const bytes = data.toString("latin1");
  const hex = data.toString("hex");
  const entries: TreeEntry[] = [];
  for (let at = 0; at < bytes.length; ) {
    const start = at;
    let mode = 0;
    for (let digit = bytes.charCodeAt(at) - 48; digit >= 0 && digit < 8; digit = bytes.charCodeAt(++at) - 48) {
      mode = mode * 8 + digit;
    }
    const end = bytes.indexOf("\0", at);
    if (at === start || bytes.charAt(at) !== " ") throw corruptObject(oid, "a tree entry has a malformed mode");
    if (end < 0 || end + 21 > bytes.length) throw corruptObject(oid, "its last tree entry is cut short");
    const name = bytes.slice(at + 1, end);
    if (name === "" || name.includes("/")) throw corruptObject(oid, "a tree entry has an invalid name");
    mode = canonicalMode(mode);
    at = end + 21;
    entries.push({ name, isDirectory: mode === Mode.directory, mode, oid: hex.slice(2 * end + 2, 2 * at) });
  }
  return entries;
}

/** Encodes entries, given in any order, as a tree object. */
export function serializeTree(entries: readonly TreeEntry[]): Buffer {
  const sorted = entries.toSorted((a, b) => compareBytes(sortKey(a), sortKey(b)));
  const data = Buffer.allocUnsafe(sorted.reduce((size, entry) => size + entry.name.length + 28, 0));
  let at = 0;
  for (const { mode, name, oid } of sorted) {
    at += data.write(`${mode.toString(8)} ${name}\0`, at, "latin1");
    at += data.write(oid, at, "hex");
  }
  return data.subarray(0, at);
}

export function readTree(objects: ObjectReader, oid: Oid): TreeEntry[] {
  return oid === EMPTY_TREE ? [] : parseTree(oid, objects.readAs(oid, "tree"));
}

/** The entry at `path` below `tree`; the empty path gives the tree itself. */
export function findInTree(objects: ObjectReader, tree: Oid, path: ByteString): TreeEntry | undefined {
  let entry: TreeEntry | undefined = treeEntry("", { mode: Mode.directory, oid: tree });
  for (const name of path === "" ? [] : path.split("/")) {
    entry = entry?.isDirectory ? readTree(objects, entry.oid).find((child) => child.name === name) : undefined;
  }
  return entry;
}

/** A stored tree as one side of one comparison. */
export function storedTree(objects: ObjectReader, tree: Oid): TreeSource<TreeEntry> {
  const limit = new PathLimit(objects);
  return {
    root: treeEntry("", { mode: Mode.directory, oid: tree }),
    children: (directory, path) => {
      const entries = readTree(limit, directory.oid);
      limit.spend(entries.length * path.length);
      return entries;
    },
  };
}
