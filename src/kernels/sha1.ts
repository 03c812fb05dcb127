import type { ByteString } from "../bytes.js";
import { kernels } from "./load.js";
import type { Pointer } from "./memory.js";
import { STAGE_SIZE, stage, staged } from "./stage.js";

interface Sha1Exports {
  sha1Begin(state: Pointer): void;
  sha1Update(state: Pointer, data: Pointer, length: number): void;
  sha1Finish(state: Pointer): void;
  sha1Whole(state: Pointer, data: Pointer, length: number): void;
}

const STATE_SIZE = 96;
const DIGEST_SIZE = 20;
/** What `sha1Whole` may write after its message. */
const PADDING_ROOM = 80;

let workingState: Pointer | undefined;

function begin(): Pointer {
  const { exports, memory } = kernels<Sha1Exports>();
  workingState ??= memory.allocate(STATE_SIZE);
  exports.sha1Begin(workingState);
  return workingState;
}

function update(state: Pointer, data: Uint8Array): void {
  const { exports } = kernels<Sha1Exports>();
  for (let at = 0; at < data.length; at += STAGE_SIZE) {
    exports.sha1Update(state, staged(data, at), Math.min(STAGE_SIZE, data.length - at));
  }
}

function finish(state: Pointer): Pointer {
  kernels<Sha1Exports>().exports.sha1Finish(state);
  return state;
}

/** Returns where the digest of a short `prefix` followed by `data` lies. */
function hashOf(prefix: ByteString, data: Uint8Array): Pointer {
  const { exports, memory } = kernels<Sha1Exports>();
  workingState ??= memory.allocate(STATE_SIZE);
  const start = stage();
  const { bytes } = memory;
  for (let at = 0; at < prefix.length; at++) bytes[start + at] = prefix.charCodeAt(at);
  if (prefix.length + data.length + PADDING_ROOM <= STAGE_SIZE) {
    bytes.set(data, start + prefix.length);
    exports.sha1Whole(workingState, start, prefix.length + data.length);
    return workingState;
  }
  exports.sha1Update(begin(), start, prefix.length);
  update(workingState, data);
  return finish(workingState);
}

function digestAt(pointer: Pointer): Buffer {
  // For so few bytes, a loop costs less than the view that a bulk copy needs.
  const { bytes } = kernels().memory;
  const digest = Buffer.allocUnsafe(DIGEST_SIZE);
  for (let at = 0; at < DIGEST_SIZE; at++) digest[at] = bytes[pointer + at] as number;
  return digest;
}

export function sha1(data: Uint8Array): Buffer {
  return digestAt(hashOf("", data));
}

/** The hash, in hex, of a short `prefix` followed by `data`. */
export function sha1Hex(prefix: ByteString, data: Uint8Array): string {
  const digest = hashOf(prefix, data);
  return kernels().memory.bytes.toString("hex", digest, digest + DIGEST_SIZE);
}

/** A hash of data that comes in pieces. Its state rests outside kernel memory, so there is nothing to release. */
export class Sha1 {
  private readonly saved = kernels().memory.copyOut(begin(), STATE_SIZE);

  update(data: Uint8Array): this {
    const state = this.restore();
    update(state, data);
    this.saved.set(kernels().memory.view(state, STATE_SIZE));
    return this;
  }

  /** The hash of the data so far. More may be added afterwards. */
  digest(): Buffer {
    return digestAt(finish(this.restore()));
  }

  private restore(): Pointer {
    const state = begin();
    kernels().memory.bytes.set(this.saved, state);
    return state;
  }
}
