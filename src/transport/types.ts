// What fetch and push need from a remote, however it is reached.
import type { ByteString } from "../bytes.js";
import type { Config } from "../git/config/config.js";
import type { Oid } from "../git/objects/object.js";
import type { CommitGraph } from "../git/revisions/graph.js";
import type { Monitor } from "../progress.js";
import type { Environment } from "../system/environment.js";

export interface TransportContext {
  readonly config: Config;
  readonly environment: Environment;
  /** The name under which `remote.NAME.*` settings are found; none for a bare URL. */
  readonly remote?: ByteString | undefined;
  readonly monitor?: Monitor;
  /** Hears each line that the remote says, with its ending: a line feed, or a carriage return for progress. */
  readonly onMessage?: (text: ByteString) => void;
}

export interface RemoteRef {
  /** `HEAD`, or a valid name under `refs/`. */
  readonly name: ByteString;
  readonly oid: Oid;
  /** What an annotated tag finally points to. */
  readonly peeled?: Oid;
  /** The ref that a symbolic ref stands for. */
  readonly target?: ByteString;
}

export interface RefListing {
  readonly refs: RemoteRef[];
  /** The branch that HEAD names, where that has no commit yet. */
  readonly unbornHead?: ByteString;
}

export interface FetchRequest {
  readonly wants: readonly Oid[];
  readonly graph: CommitGraph;
  /** Local commits to negotiate from. */
  readonly tips: readonly Oid[];
  /** Commits that the remote advertised and that are here already. */
  readonly common: readonly Oid[];
  readonly shallow: ReadonlySet<Oid>;
  readonly depth?: number;
  readonly includeTags: boolean;
}

/** Stores a pack. `shallow` is the boundary as it will be afterwards. */
export type PackReceiver = (pack: AsyncIterable<Buffer>, shallow: ReadonlySet<Oid>) => Promise<void>;

export interface FetchSource {
  /** The refs whose names start with one of `prefixes`; every ref if there is none. */
  listRefs(prefixes: readonly ByteString[]): Promise<RefListing>;
  /** May be called again. Where nothing is wanted, `receive` is not called. */
  fetch(request: FetchRequest, receive: PackReceiver): Promise<void>;
  close(): Promise<void>;
}

export interface PushUpdate {
  readonly name: ByteString;
  /** `ZERO_OID` creates the ref. */
  readonly from: Oid;
  /** `ZERO_OID` deletes the ref. */
  readonly to: Oid;
}

export interface PushOptions {
  readonly atomic: boolean;
  readonly pushOptions: readonly ByteString[];
  /** Called at most once, and not for deletions alone. */
  readonly pack: (abilities: { thin: boolean; offsetDeltas: boolean }) => AsyncIterable<Buffer>;
}

export interface PushTarget {
  readonly refs: readonly RemoteRef[];
  /** Objects that the remote has beyond its refs, through alternates. */
  readonly haves: readonly Oid[];
  /** Whether the remote would take a signed push. */
  readonly takesSignature: boolean;
  /** For each ref, why it was refused, or undefined if it moved. */
  push(updates: readonly PushUpdate[], options: PushOptions): Promise<Map<ByteString, ByteString | undefined>>;
  close(): Promise<void>;
}
