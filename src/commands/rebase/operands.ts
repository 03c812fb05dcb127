import type { ByteString } from "../../bytes.js";
import type { RebaseOptions } from "../../engine/api/options.js";

/** A program may name a branch and no upstream, which a command line cannot. It means that branch's own upstream. */
export function upstreamFor(upstream: ByteString | undefined, { branch, root }: RebaseOptions): ByteString | undefined {
  return upstream ?? (branch && !root ? `${branch}@{upstream}` : undefined);
}
