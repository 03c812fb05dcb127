// A clone's id. One half comes from its log and one from its directory. So a copy of the directory keeps the first half,
// and a directory whose log was replaced keeps the second.
import { createHash } from "node:crypto";
import { hostname } from "node:os";
import { type ByteString, fromText, toBuffer, toText } from "../../bytes.js";
import type { GitRepo } from "../../git/repository.js";
import type { Hash } from "../../history/log/codec.js";
import { lstatExact, realPath } from "../../system/disk.js";

const HALF = 12;
const MAX_NAME_LENGTH = 200;

export function isCloneId(text: ByteString): boolean {
  return /^[0-9a-f]{12}-[0-9a-f]{12}$/.test(text);
}

export function shortDigest(text: ByteString): string {
  return createHash("sha256").update(toBuffer(text)).digest("hex").slice(0, HALF);
}

/** `first` is the hash of the log's first record. Renaming the directory or the host changes nothing. */
export function cloneIdOf({ commonDir }: GitRepo, first: Hash): string {
  const status = lstatExact(realPath(commonDir) ?? commonDir);
  // Where the system has no time of birth, Node gives that of the last change.
  const born = status?.birthtimeNs === status?.ctimeNs ? 0 : status?.birthtimeNs;
  return `${first.slice(0, HALF)}-${shortDigest(`${status?.ino} ${born}`)}`;
}

export function isIdOfLog(id: string, first: Hash): boolean {
  return id.slice(0, HALF) === first.slice(0, HALF);
}

export function kinshipOf(id: string, other: string): "copy" | "replacement" | undefined {
  if (id === other) return undefined;
  if (isIdOfLog(id, other)) return "copy";
  return id.slice(HALF) === other.slice(HALF) ? "replacement" : undefined;
}

/** Fit for a commit's header and for a terminal. */
export function asCloneName(text: ByteString): ByteString {
  const characters = [...toText(text.slice(0, 4 * MAX_NAME_LENGTH)).replace(/[\p{Cc}\p{Cf}<>]/gu, "?")];
  return fromText(characters.slice(0, MAX_NAME_LENGTH).join("").trim()) || "unnamed";
}

export function cloneNameOf({ config, workTree, gitDir }: GitRepo): ByteString {
  return asCloneName(config.get("reel.cloneName") || `${fromText(hostname())}:${workTree ?? gitDir}`);
}
