import { expect, test } from "vitest";
import { Negotiation } from "../../src/transport/fetch/negotiation.js";
import { readAdvertisement } from "../../src/transport/wire/advertisement.js";
import { PacketReader, packets } from "../../src/transport/wire/packets.js";
import { sideBandData } from "../../src/transport/wire/side-band.js";

const OID = "1".repeat(40);

function readerOf(text, chunkSize = 3) {
  async function* chunks() {
    for (let at = 0; at < text.length; at += chunkSize) yield Buffer.from(text.slice(at, at + chunkSize), "latin1");
  }
  return new PacketReader(chunks());
}

test("data and whole messages are separated, however the bytes arrive", async () => {
  const text = `${packets(["\x0210%\r2", "\x01PA", "\x020%\ndo", "\x01", "\x01CK", "\x02ne"], "")}0000`;
  for (let size = 1; size <= text.length; size++) {
    const messages = [];
    let data = "";
    for await (const chunk of sideBandData(readerOf(text, size), { onMessage: (line) => messages.push(line) }))
      data += chunk;
    expect({ data, messages }).toEqual({ data: "PACK", messages: ["10%\r", "20%\n", "done\n"] });
  }
});

test.each([
  ["0003", "protocol-error"],
  ["fff1", "protocol-error"],
  ["+00a", "protocol-error"],
  ["0006\x07x", "protocol-error"],
  ["0009\x01a", "connection-failed"],
  ["0007\x03no", "remote-error"],
])("%j gives %s", async (text, code) => {
  await expect(sideBandData(readerOf(text), {}).next()).rejects.toMatchObject({ code });
});

test("a ref whose name or target could leave refs/ is dropped", async () => {
  const bad = ["refs/../config", "config", "refs/heads/a.lock", "refs/heads/\x1b[2J", "refs//x"];
  const lines = ["HEAD\0symref=HEAD:refs/../../x", ...bad, "refs/tags/v", "refs/tags/v^{}"].map(
    (name) => `${OID} ${name}`,
  );
  const warnings = [];
  const { refs } = await readAdvertisement(readerOf(`${packets(lines)}0000`), {
    environment: { warn: (text) => warnings.push(text) },
  });
  expect(refs).toEqual([{ name: "refs/tags/v", oid: OID, peeled: OID }]);
  expect(warnings).toHaveLength(6);
  expect(warnings.join()).not.toContain("\x1b");
});

/** A line of commits, each named by its height. */
const graph = { node: (oid) => ({ oid, date: Number(oid), parents: oid === "0" ? [] : [String(oid - 1)] }) };

test("no ancestor of a common commit is offered", () => {
  expect(new Negotiation({ graph, tips: ["100", "50"], common: ["98"] }).nextRound()).toEqual({
    haves: ["100", "99", "98"],
    isLast: true,
  });
  const negotiation = new Negotiation({ graph, tips: ["100"], common: [] });
  expect(negotiation.nextRound().isLast).toBe(false);
  negotiation.acknowledge("90");
  expect(negotiation.nextRound()).toEqual({ haves: [], isLast: true });
  expect(() => negotiation.acknowledge("5")).toThrow("not offered");
});

test("negotiation gives up on a long history, but still names what the remote advertised", () => {
  const negotiation = new Negotiation({ graph, tips: ["10000000"], common: ["7"] });
  const rounds = [negotiation.nextRound()];
  while (!rounds.at(-1).isLast) rounds.push(negotiation.nextRound());
  expect(rounds).toHaveLength(24);
  expect(rounds.at(-1).haves.at(-1)).toBe("7");
});
