import type { ByteString } from "../bytes.js";
import { hasCode, ReelError, unsupported } from "../errors.js";
import { ZERO_OID } from "../git/objects/object.js";
import type { Connection } from "./connection.js";
import type { PushOptions, PushTarget, PushUpdate, TransportContext } from "./types.js";
import { type Advertisement, cut, introduction } from "./wire/advertisement.js";
import { FLUSH, oneLine, PacketReader, packets, unexpected } from "./wire/packets.js";
import { consumeWhole, sideBandData } from "./wire/side-band.js";

type Refusals = Map<ByteString, ByteString | undefined>;

function readReport([first, ...lines]: readonly ByteString[], updates: readonly PushUpdate[]): Refusals {
  if (!first?.startsWith("unpack ")) throw unexpected(first, "the status of the pack");
  const failure = first === "unpack ok" ? undefined : `unpack failed: ${oneLine(first.slice("unpack ".length))}`;
  const refusals: Refusals = new Map(updates.map(({ name }) => [name, failure ?? "remote failed to report status"]));
  for (const line of lines) {
    const [verdict, rest] = cut(line, " ");
    const [name, reason] = cut(rest, " ");
    if (verdict !== "ok" && verdict !== "ng") throw unexpected(line, "the status of a ref");
    if (refusals.has(name))
      refusals.set(name, verdict === "ok" ? undefined : (failure ?? (oneLine(reason) || "failed")));
  }
  return refusals;
}

function commandPackets(
  advertisement: Advertisement,
  updates: readonly PushUpdate[],
  { atomic, pushOptions }: PushOptions,
): ByteString {
  const { capabilities } = advertisement;
  const needed = ["report-status", ...(atomic ? ["atomic"] : []), ...(pushOptions.length > 0 ? ["push-options"] : [])];
  const lacking = needed.find((name) => !capabilities.has(name));
  if (lacking) throw unsupported(`'${lacking}' on the receiving end`, "Nothing was pushed.");
  if (pushOptions.some((option) => /[\0\n]/.test(option))) {
    throw new ReelError("invalid-argument", "push options must not have new line characters");
  }
  const band = capabilities.has("side-band-64k") ? ["side-band-64k"] : [];
  const chosen = [...needed, ...band, ...introduction(advertisement)].join(" ");
  const commands = updates.map(({ name, from, to }, at) => `${from} ${to} ${name}${at === 0 ? `\0 ${chosen}` : ""}`);
  return packets(commands, "") + FLUSH + (pushOptions.length > 0 ? packets(pushOptions, "") + FLUSH : "");
}

export function pushTarget(
  connection: Connection,
  advertisement: Advertisement,
  context: TransportContext,
): PushTarget {
  const { capabilities, refs, haves } = advertisement;

  async function send(updates: readonly PushUpdate[], options: PushOptions): Promise<Refusals> {
    const text = commandPackets(advertisement, updates, options);
    const abilities = { thin: !capabilities.has("no-thin"), offsetDeltas: capabilities.has("ofs-delta") };
    const pack = updates.some(({ to }) => to !== ZERO_OID) ? options.pack(abilities) : undefined;
    const reply = await connection.request(text, { pack, isLast: true });
    if (!capabilities.has("side-band-64k")) return readReport(await reply.section(), updates);
    let report: ByteString[] | undefined;
    try {
      await consumeWhole(sideBandData(reply, context), async (data) => {
        report = await new PacketReader(data).section();
      });
    } catch (error) {
      // Hooks talk on after the report. What it says has happened, even if they are cut off.
      if (!report || !(error instanceof ReelError)) throw error;
    }
    return readReport(report ?? [], updates);
  }

  async function push(updates: readonly PushUpdate[], options: PushOptions): Promise<Refusals> {
    const isPossible = ({ to }: PushUpdate): boolean => to !== ZERO_OID || capabilities.has("delete-refs");
    const sent = options.atomic && !updates.every(isPossible) ? [] : updates.filter(isPossible);
    const unsent = (update: PushUpdate): ByteString =>
      isPossible(update) ? "atomic push failed" : "remote does not support deleting refs";
    try {
      const refusals: Refusals = new Map(updates.map((update) => [update.name, unsent(update)]));
      return sent.length === 0 ? refusals : new Map([...refusals, ...(await send(sent, options))]);
    } catch (error) {
      if (!hasCode(error, "connection-failed", "protocol-error")) throw error;
      const hint = "The remote may have taken the push before that. Fetch to see where its refs are.";
      throw new ReelError(error.code, error.rawMessage, { hint, cause: error });
    }
  }

  return { refs, haves, takesSignature: capabilities.has("push-cert"), push, close: () => connection.close() };
}
