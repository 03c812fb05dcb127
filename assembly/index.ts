// The kernels. The host owns all memory from `heapStart()` up; no kernel allocates.
// Every range that the host passes is followed by at least 64 readable bytes, so wide loads never trap.
export { applyDelta, deltaIndexSize, deltaResultSize, encodeDelta, indexDeltaBase } from "./delta";
export { sha1Begin, sha1Finish, sha1Update, sha1Whole } from "./sha1";
export { adler32, crc32 } from "./zlib/checksums";
export { deflate, deflateBound } from "./zlib/deflate";
export { inflate } from "./zlib/inflate";
export * from "./similarity";

export function heapStart(): usize {
  return __heap_base;
}
