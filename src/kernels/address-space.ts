// What `ulimit -v` means for Node, which reserves far more addresses than it uses: 10 GiB for each WASM memory, and
// over half a GiB for each thread. Where it cannot reserve them for a thread or for its heap, it aborts the process.
import { createRequire } from "node:module";
import { ReelError, systemCode } from "../errors.js";

/** Left for the JavaScript heap, the log's threads and buffers. */
const HEADROOM = 512 << 20;

/** A number from the system's description of this process. Only Linux has one, and no sandbox need show it. */
function described(file: string, pattern: RegExp): number | undefined {
  const fs: typeof import("node:fs") = createRequire(import.meta.url)("node:fs");
  try {
    const digits = pattern.exec(fs.readFileSync(`/proc/self/${file}`, "utf8"))?.[1];
    return digits === undefined ? undefined : Number(digits);
  } catch (error) {
    if (systemCode(error) === undefined) throw error;
    return undefined;
  }
}

let known: { readonly limit: number | undefined } | undefined;

/** In bytes. Undefined if there is no limit. */
export function addressLimit(): number | undefined {
  known ??= { limit: described("limits", /^Max address space +(\d+)/m) };
  return known.limit;
}

/** The error to give if too few addresses are left for the work to end safely. */
export function lackOfAddresses(): ReelError | undefined {
  const limit = addressLimit();
  if (limit === undefined) return undefined;
  const taken = 1024 * (described("status", /^VmSize:\s+(\d+)/m) ?? 0);
  return limit - taken < HEADROOM ? limitTooLow() : undefined;
}

/** Runs `reserve`, which makes a WASM memory. Refuses if that fails, or leaves too little for the rest of the work. */
export function reserveAddresses<T>(reserve: () => T): T {
  try {
    const reserved = reserve();
    const lack = lackOfAddresses();
    if (lack) throw lack;
    return reserved;
  } catch (error) {
    throw error instanceof RangeError ? limitTooLow(error) : error;
  }
}

function limitTooLow(cause?: unknown): ReelError {
  const limit = addressLimit();
  const size = limit === undefined ? "" : ` of ${Math.floor(limit / 1024)} KiB`;
  return new ReelError("limit-exceeded", `the limit${size} on address space (ulimit -v) is too low`, {
    hint: "Node reserves addresses that it never uses. Allow 13000000 KiB, or limit memory itself with 'ulimit -d'.",
    cause,
  });
}
