// What a remote says first: what it can do and, before version 2, its refs.
import type { ByteString } from "../../bytes.js";
import { unsupported } from "../../errors.js";
import { isOid, type Oid } from "../../git/objects/object.js";
import { isValidRefName } from "../../git/refs/names.js";
import type { RemoteRef, TransportContext } from "../types.js";
import { oneLine, type PacketReader, unexpected } from "./packets.js";

export interface Advertisement {
  readonly version: 0 | 2;
  /** Each with its value, or an empty string. */
  readonly capabilities: ReadonlyMap<ByteString, ByteString>;
  readonly refs: readonly RemoteRef[];
  readonly haves: readonly Oid[];
  /** Where the remote's own history ends. */
  readonly shallow: readonly Oid[];
}

/** Splits `text` at the first `separator`. */
export function cut(text: ByteString, separator: string): [ByteString, ByteString] {
  const at = text.indexOf(separator);
  return at < 0 ? [text, ""] : [text.slice(0, at), text.slice(at + separator.length)];
}

export function checkedOid(text: ByteString): Oid {
  if (!isOid(text)) throw unexpected(text, "an object id");
  return text;
}

/** Whether a name from a remote is safe to use as a ref's name, and so as a path. */
export function isRemoteRefName(name: ByteString): boolean {
  return name === "HEAD" || (name.startsWith("refs/") && isValidRefName(name));
}

/** Leaves out, with a warning, each ref that has a name or a target that Git forbids. */
export function soundRefs(refs: readonly RemoteRef[], { environment }: TransportContext): RemoteRef[] {
  return refs.filter(({ name, target }) => {
    const isSound = isRemoteRefName(name) && (target === undefined || isRemoteRefName(target));
    if (!isSound) environment.warn(`ignoring the remote's ref '${oneLine(name)}': it has a broken name or target`);
    return isSound;
  });
}

/** The capabilities by which reel introduces itself. They may be sent only to a remote that has them. */
export function introduction({ capabilities }: Advertisement): ByteString[] {
  return ["agent=reel", "object-format=sha1"].filter((word) => capabilities.has(cut(word, "=")[0]));
}

function readCapabilities(words: readonly ByteString[]): Map<ByteString, ByteString> {
  const capabilities = new Map(words.map((word) => cut(word, "=")));
  const format = capabilities.get("object-format") ?? "sha1";
  if (format !== "sha1")
    throw unsupported(`a remote with ${format === "sha256" ? "SHA-256" : oneLine(format)} objects`);
  return capabilities;
}

function readVersion0(lines: readonly ByteString[], context: TransportContext): Advertisement {
  const words = cut(lines[0] ?? "", "\0")[1].split(" ");
  const capabilities = readCapabilities(words);
  const targets = new Map(words.filter((word) => word.startsWith("symref=")).map((word) => cut(word.slice(7), ":")));
  const refs = new Map<ByteString, RemoteRef>();
  const haves: Oid[] = [];
  const shallow: Oid[] = [];
  for (const line of lines) {
    const [first, name] = cut(cut(line, "\0")[0], " ");
    if (first === "shallow") {
      shallow.push(checkedOid(name));
      continue;
    }
    const oid = checkedOid(first);
    if (name === ".have") {
      haves.push(oid);
    } else if (name.endsWith("^{}")) {
      const tag = refs.get(name.slice(0, -3));
      if (tag) refs.set(tag.name, { ...tag, peeled: oid });
    } else {
      refs.set(name, { name, oid, target: targets.get(name) });
    }
  }
  return { version: 0, capabilities, refs: soundRefs([...refs.values()], context), haves, shallow };
}

export async function readAdvertisement(reader: PacketReader, context: TransportContext): Promise<Advertisement> {
  let lines = await reader.section();
  if (lines[0]?.startsWith("# service=")) lines = await reader.section();
  if (lines[0] === "version 2") {
    return { version: 2, capabilities: readCapabilities(lines.slice(1)), refs: [], haves: [], shallow: [] };
  }
  return readVersion0(lines[0] === "version 1" ? lines.slice(1) : lines, context);
}
