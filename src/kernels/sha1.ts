import type { ByteString } from "../bytes.js";
import { kernels } from "./load.js";
import type { Pointer } from "./memory.js";
import { STAGE_SIZE, stage, staged } from "./stage.js";

interface Sha1Exports {
  sha1Begin(state: Pointer): void;
  sha1Update(state: Pointer, data: Pointer, length: number): void;
  sha1Finish(state: Pointer): void;
}

const STATE_SIZE = 96;
const DIGEST_SIZE = 20;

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

function finish(state: Pointer): Buffer {
  const { exports, memory } = kernels<Sha1Exports>();
  exports.sha1Finish(state);
  // For so few bytes, a loop costs less than the view that a bulk copy needs.
  const { bytes } = memory;
  const digest = Buffer.allocUnsafe(DIGEST_SIZE);
  for (let at = 0; at < DIGEST_SIZE; at++) digest[at] = bytes[state + at] as number;
  return digest;
}

export function sha1(data: Uint8Array): Buffer {
  const state = begin();
  update(state, data);
  return finish(state);
}

/** The hash, in hex, of a short `prefix` followed by `data`. */
export function sha1Hex(prefix: ByteString, data: Uint8Array): string {
  const { exports, memory } = kernels<Sha1Exports>();
  const state = begin();
  const start = stage();
  const { bytes } = memory;
  for (let at = 0; at < prefix.length; at++) bytes[start + at] = prefix.charCodeAt(at);
  exports.sha1Update(state, start, prefix.length);
  update(state, data);
  exports.sha1Finish(state);
  return memory.bytes.toString("hex", state, state + DIGEST_SIZE);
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
    return finish(this.restore());
  }

  private restore(): Pointer {
    const state = begin();
    kernels().memory.bytes.set(this.saved, state);
    return state;
  }
}
