import type { ByteString } from "../../bytes.js";
import type { TransportContext } from "../types.js";
import { type PacketReader, printable, protocolError, remoteError } from "./packets.js";

const [DATA, MESSAGE, FAILURE] = [1, 2, 3];
const MAX_MESSAGE_SIZE = 65536;

/** The data that shares a reply with the remote's messages, which go to `onMessage` a line at a time. */
export async function* sideBandData(reader: PacketReader, { onMessage }: TransportContext): AsyncGenerator<Buffer> {
  let unfinished: ByteString = "";
  try {
    for (let packet = await reader.packet(); packet; packet = await reader.packet()) {
      const band = packet[0];
      if (band === DATA) {
        if (packet.length > 1) yield packet.subarray(1);
      } else if (band === MESSAGE) {
        const lines = (unfinished + packet.toString("latin1", 1)).split(/(?<=\n|\r(?!\n))/);
        const last = lines.at(-1) ?? "";
        unfinished = /[\r\n]$/.test(last) || last.length > MAX_MESSAGE_SIZE ? "" : (lines.pop() ?? "");
        for (const line of lines) onMessage?.(printable(/[\r\n]$/.test(line) ? line : `${line}\n`));
      } else if (band === FAILURE) {
        throw remoteError(packet.toString("latin1", 1));
      } else if (band !== undefined) {
        throw protocolError(`bad band #${band}`);
      }
    }
  } finally {
    if (unfinished !== "") onMessage?.(printable(`${unfinished}\n`));
  }
}

/** Lets `consume` read `data`, then reads on to the end, where the remote may yet report a failure. */
export async function consumeWhole(
  data: AsyncIterator<Buffer>,
  consume: (data: AsyncIterable<Buffer>) => Promise<void>,
): Promise<void> {
  // Without `return`, a loop that ends early leaves `data` open.
  await consume({ [Symbol.asyncIterator]: () => ({ next: () => data.next() }) });
  if (!(await data.next()).done) throw protocolError("the remote sent more than was expected");
}
