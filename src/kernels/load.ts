import { createRequire } from "node:module";
import { reserveAddresses } from "./address-space.js";
import { KernelMemory, type Pointer } from "./memory.js";

interface Kernels<Exports> {
  /** The functions of assembly/index.ts; each wrapper declares its own. A returned pointer needs `>>> 0`. */
  readonly exports: Exports;
  readonly memory: KernelMemory;
}

let loaded: Kernels<unknown> | undefined;

/** This thread's instance of the kernels, loaded at first use. */
export function kernels<Exports = unknown>(): Kernels<Exports> {
  loaded ??= instantiate();
  return loaded as Kernels<Exports>;
}

function instantiate(): Kernels<unknown> {
  const fs: typeof import("node:fs") = createRequire(import.meta.url)("node:fs");
  // The same relative path holds from src/kernels and from the bundle in dist/js.
  const code = fs.readFileSync(new URL("../../dist/kernels.wasm", import.meta.url));
  const { exports } = reserveAddresses(() => new WebAssembly.Instance(new WebAssembly.Module(code)));
  const heapStart = exports.heapStart as () => Pointer;
  return { exports, memory: new KernelMemory(exports.memory as WebAssembly.Memory, heapStart()) };
}
