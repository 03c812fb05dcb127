// Reading blobs, as jobs for any thread. A worker opens the object store for itself.
import { hasCode, ReelError } from "../../errors.js";
import { ObjectStore, type StoreOptions } from "../../git/objects/store.js";
import { type Fingerprint, fingerprintAt, fingerprintChunks } from "../../kernels/fingerprint.js";
import type { Job, Performer } from "../../kernels/workers.js";
import type { DiskPath } from "../../system/disk.js";
import type { Content } from "./pairing.js";

interface BlobInput {
  readonly directory: DiskPath;
  readonly options: StoreOptions;
  /** One for each task. */
  readonly shares: readonly (readonly Content[])[];
}

/**
 * Its name is also its phase in progress reports.
 * A worker answers undefined for a share with a blob that it cannot see, such as one that is not yet flushed.
 */
export interface BlobJob<Answer> extends Job<BlobInput, Answer[] | undefined> {
  answer(objects: ObjectStore, share: readonly Content[]): Answer[];
}

/** A larger blob is fingerprinted in chunks, so that memory does not grow with it. */
const LARGEST_HELD = 32 << 20;

let workerStore: ObjectStore | undefined;

function blobJob<Answer>(name: string, answer: BlobJob<Answer>["answer"]): BlobJob<Answer> {
  const start = ({ directory, options, shares }: BlobInput): Performer<Answer[] | undefined> => ({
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

export const sizeJob = blobJob<number>("Measuring files", (objects, share) => {
  const headers = objects.headers(share.map(({ oid }) => oid));
  // Reading an object that has no header throws the store's account of why.
  return share.map(({ oid }, index) => headers[index]?.size ?? objects.read(oid).data.length);
});

export const fingerprintJob = blobJob<Fingerprint>("Reading files", (objects, share) => {
  const prints = new Map<Content, Fingerprint>();
  const held = share.filter(({ size = 0 }) => size <= LARGEST_HELD);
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
