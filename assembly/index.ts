// The kernels. The host owns all memory from `heapStart()` up; a kernel keeps nothing between calls.
// Every range that the host passes is followed by at least 64 readable bytes, so wide loads never trap.
export { sha1Begin, sha1Finish, sha1Update } from "./sha1";
export * from "./similarity";

export function heapStart(): usize {
  return __heap_base;
}
