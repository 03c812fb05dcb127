import type { Writable } from "node:stream";

function hasRoom(sink: Writable): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      sink.off("drain", done).off("close", done);
      resolve();
    };
    sink.on("drain", done).on("close", done);
  });
}

/**
 * Writes `data` no faster than `sink` takes it, and ends `sink`. Only a failure to make the data goes to `onFailure`:
 * if the remote stops listening, its reply tells why.
 */
export async function upload(
  data: AsyncIterable<Buffer>,
  sink: Writable,
  onFailure: (error: unknown) => void,
): Promise<void> {
  try {
    for await (const chunk of data) {
      if (sink.destroyed) return;
      if (!sink.write(chunk)) await hasRoom(sink);
    }
    sink.end();
  } catch (error) {
    onFailure(error);
    sink.destroy();
  }
}
