// SHA-1 for whole packs. Node's is several times as fast as the kernel's, which repays loading it only for bulk work.
import { createHash } from "node:crypto";
import { hashObject, objectPrefix } from "../../objects/hash.js";
import type { ObjectType, Oid } from "../../objects/object.js";

/** Below this, the cost of a call into Node outweighs its speed. */
const SMALL_OBJECT = 1500;

/** `data` may be a view of kernel memory, which this may empty. */
export function identify(type: ObjectType, data: Uint8Array): Oid {
  if (data.length < SMALL_OBJECT) return hashObject(type, Buffer.from(data));
  return createHash("sha1").update(objectPrefix(type, data.length), "latin1").update(data).digest("hex");
}
