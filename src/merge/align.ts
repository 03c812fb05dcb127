import type { ByteString } from "../bytes.js";
import { ReelError } from "../errors.js";
import type { ObjectReader } from "../git/objects/object.js";
import { MAX_TREE_DEPTH } from "../git/trees/compare.js";
import { readTree, type TreeEntry, type Version } from "../git/trees/tree.js";

/** A name, and what each tree has under it. */
export interface Row {
  readonly name: ByteString;
  readonly versions: readonly (TreeEntry | undefined)[];
}

/**
 * Lines up the entries of several trees by name. Unlike in a comparison, a file and a directory of one name share a
 * row. Rows come in the order of Git's own walk, which decides between equally good renames.
 */
export function alignTrees(objects: ObjectReader, trees: readonly (Version | undefined)[]): Row[] {
  const [only, second] = trees.filter((tree) => tree !== undefined);
  if (only && !second) {
    return readTree(objects, only.oid).map((entry) => ({
      name: entry.name,
      versions: trees.map((tree) => tree && entry),
    }));
  }
  const parsed = new Map<string, TreeEntry[]>();
  const stacks = trees.map((tree) => {
    if (!tree) return [];
    const entries = parsed.get(tree.oid) ?? readTree(objects, tree.oid);
    parsed.set(tree.oid, entries);
    return entries.toReversed();
  });
  const rows: Row[] = [];
  for (let name = leastName(stacks); name !== undefined; name = leastName(stacks)) {
    const versions: (TreeEntry | undefined)[] = [];
    for (const stack of stacks) versions.push(take(stack, name));
    rows.push({ name, versions });
  }
  return rows;
}

function leastName(stacks: readonly TreeEntry[][]): ByteString | undefined {
  let least: ByteString | undefined;
  for (const stack of stacks) {
    const name = stack.at(-1)?.name;
    if (name !== undefined && (least === undefined || name < least)) least = name;
  }
  return least;
}

/** The directory `a` is stored after `a.c`, so it can lie below the top. */
function take(stack: TreeEntry[], name: ByteString): TreeEntry | undefined {
  if (stack.at(-1)?.name === name) return stack.pop();
  for (let at = stack.length - 1; at >= 0 && stack[at]?.name.startsWith(name); at--) {
    if (stack[at]?.name === name) return stack.splice(at, 1)[0];
  }
  return undefined;
}

/** The walks of a merge are recursive, with several calls for each level. */
const MAX_DEPTH = MAX_TREE_DEPTH / 2;

export function requireMergeableDepth(directory: ByteString): void {
  if (directory.length > 2 * MAX_DEPTH && directory.split("/").length > MAX_DEPTH) {
    throw new ReelError("limit-exceeded", `directories nested more than ${MAX_DEPTH} deep cannot be merged`);
  }
}
