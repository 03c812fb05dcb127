import type { ByteString } from "../bytes.js";

const FIRST_SIZE = 64;
const GROWTH = 4;
const MAX_LOAD_PERCENT = 80;

/**
 * `keys`, given in order of insertion, as Git's hash table would list them. Git visits put-off directories in this
 * order, and so it decides which of two equally good renames is taken.
 */
export function inHashOrder(keys: Iterable<ByteString>): ByteString[] {
  let size = FIRST_SIZE;
  let items: { key: ByteString; hash: number }[] = [];
  // Each bucket lists its newest key first, and growing inserts the keys anew in their listed order.
  const listed = (): typeof items => items.reverse().sort((a, b) => (a.hash % size) - (b.hash % size));
  for (const key of keys) {
    if (items.push({ key, hash: fnv1(key) }) <= (size * MAX_LOAD_PERCENT) / 100) continue;
    items = listed();
    size *= GROWTH;
  }
  return listed().map(({ key }) => key);
}

function fnv1(key: ByteString): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash, 0x01000193) ^ key.charCodeAt(at);
  return hash >>> 0;
}
