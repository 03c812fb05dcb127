// Reading blobs, as jobs for any thread. A worker opens the object store for itself.
import { hasCode, ReelError } from "../../errors.js";
import type { DiskPath } from "../../git/disk.js";
import type { Oid } from "../../git/objects/object.js";
import { ObjectStore, type StoreOptions } from "../../git/objects/store.js";
import { type Fingerprint, fingerprintAt, fingerprintChunks } from "../../kernels/fingerprint.js";
import type { Job, Performer } from "../../kernels/workers.js";

export interface BlobRequest {
  readonly oid: Oid;
  readonly size: number;
  readonly isBinary: boolean | undefined;
}

interface BlobInput<Request> {
  readonly directory: DiskPath;
  readonly options: StoreOptions;
  /** One for each task. */
  readonly shares: readonly (readonly Request[])[];
}

/**
 * Its name is also its phase in progress reports.
 * A worker answers undefined for a share with a blob that it cannot see, such as one that is not yet flushed.
 */
export interface BlobJob<Request, Answer> extends Job<BlobInput<Request>, Answer[] | undefined> {
  answer(objects: ObjectStore, share: readonly Request[]): Answer[];
}

/** A larger blob is fingerprinted in chunks, so that memory does not grow with it. */
const LARGEST_HELD = 32 << 20;

let workerStore: ObjectStore | undefined;

function blobJob<Request, Answer>(name: string, answer: BlobJob<Request, Answer>["answer"]): BlobJob<Request, Answer> {
  const start = ({ directory, options, shares }: BlobInput<Request>): Performer<Answer[] | undefined> => ({
    perform(task: number): Answer[] | undefined {
      // A worker belongs to one context, and so to one store.
      workerStore ??= new ObjectStore(directory, options);
      try {
        return answer(workerStore, shares[task] ?? []);
      } catch (error) {
        if (hasCode(error, "missing-object")) return undefined;
        throw error;
      }
    },
  });
  return { name, answer, start };
}

export const sizeJob = blobJob<Oid, number>("Measuring files", (objects, oids) =>
  // Reading an object that has no header throws the store's account of why.
  oids.map((oid) => objects.header(oid)?.size ?? objects.read(oid).data.length),
);

export const fingerprintJob = blobJob<BlobRequest, Fingerprint>("Reading files", (objects, share) => {
  const prints = new Map<BlobRequest, Fingerprint>();
  const held = share.filter(({ size }) => size <= LARGEST_HELD);
  objects.readMany(
    held.map(({ oid }) => oid),
    (index, pointer, length, type) => {
      const blob = held[index];
      if (type !== "blob") throw new ReelError("corrupt-object", `object ${blob?.oid} is a ${type}, not a blob`);
      if (blob) prints.set(blob, fingerprintAt(pointer, length, blob.isBinary));
    },
  );
  return share.map(
    (blob) => prints.get(blob) ?? fingerprintChunks((onChunk) => objects.readChunks(blob.oid, onChunk), blob.isBinary),
  );
});
