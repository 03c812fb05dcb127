import type { ByteString } from "../bytes.js";
import type { PacketReader } from "./wire/packets.js";

export type Service = "git-upload-pack" | "git-receive-pack";

/** A conversation with one of Git's services. */
export interface Connection {
  /** Whether the remote forgets each request once it has answered. */
  readonly isStateless: boolean;
  /** What the remote says first. */
  readonly greeting: PacketReader;
  /** Sends packets and then `pack`, if there is one, and returns the reply. */
  request(text: ByteString, options?: RequestOptions): Promise<PacketReader>;
  /** Never fails, and may be called again. */
  close(): Promise<void>;
}

export interface RequestOptions {
  readonly pack?: AsyncIterable<Buffer>;
  /** Whether the remote expects nothing after this request. */
  readonly isLast?: boolean;
  readonly version?: 2;
}
