// What a seal signs, and whether to believe it.
import { posix } from "node:path";
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import type { Config } from "../../git/config/config.js";
import type { Hash } from "../../history/log/codec.js";
import type { Sealed } from "../../history/log/events.js";
import { type DiskPath, stat } from "../../system/disk.js";
import type { Environment } from "../../system/environment.js";
import { type SignatureCheck, type SshSetting, verify } from "./ssh.js";

/** A seal stands at most this many records after the one that it signs, so a reader need remember no more hashes. */
export const SEAL_REACH = 4096;

export interface FoundSeal {
  /** The step that holds it. */
  readonly id: string;
  readonly event: Sealed;
  /** The hash that the chain has where the seal points; undefined if that is before the records at hand. */
  readonly actual: Hash | undefined;
}

export interface CheckedSeal extends SignatureCheck, Omit<Sealed, "type" | "signature"> {
  readonly id: string;
}

export interface SealVerdict {
  readonly seals: readonly CheckedSeal[];
  /** The number of the last record that a good seal covers, or 0. */
  readonly sealedUpTo: number;
  readonly isAccepted: boolean;
}

export interface Trust extends SshSetting {
  readonly allowedSigners: DiskPath | undefined;
  /** Whoever rewrites a chain can leave its seals out, so naming the signers demands one. */
  readonly requiresSeal: boolean;
}

export function sealedText({ sequence, hash, time }: Omit<Sealed, "type" | "signature">): ByteString {
  return `reel seal 1\nsequence ${sequence}\nhash ${hash}\ntime ${time}\n`;
}

/** `file` is the allowed-signers file that the user named, if any. */
export function trustFor(environment: Environment, config: Config, file?: ByteString): Trust {
  const name = file ?? config.getPath("gpg.ssh.allowedSignersFile");
  const path = name === undefined ? undefined : posix.resolve(environment.cwd, name);
  const isThere = path !== undefined && stat(path)?.isFile();
  if (path !== undefined && !isThere) {
    const problem = `there is no allowed-signers file '${path}'`;
    if (file !== undefined) throw new ReelError("not-found", problem);
    environment.warn(problem);
  }
  return { environment, config, allowedSigners: isThere ? path : undefined, requiresSeal: file !== undefined };
}

export async function checkSeals(trust: Trust, found: readonly FoundSeal[]): Promise<SealVerdict> {
  const seals: CheckedSeal[] = [];
  let sealedUpTo = 0;
  for (const seal of found) {
    const { sequence, hash, time } = seal.event;
    const check = checkSeal(trust, seal);
    seals.push({ id: seal.id, sequence, hash, time, ...check });
    if (check.status === "good") sealedUpTo = Math.max(sealedUpTo, sequence);
  }
  const isRefuted = seals.some(({ status }) => status === "bad" || status === "untrusted");
  return { seals, sealedUpTo, isAccepted: !isRefuted && (sealedUpTo > 0 || !trust.requiresSeal) };
}

function checkSeal(trust: Trust, { event, actual }: FoundSeal): SignatureCheck {
  if (actual !== undefined && actual !== event.hash)
    return { status: "bad", detail: "the records before it are not the ones that were signed" };
  const time = new Date(event.time);
  if (Number.isNaN(time.getTime())) return { status: "bad", detail: "its time is impossible" };
  const check = verify(trust, trust.allowedSigners, { message: sealedText(event), signature: event.signature, time });
  return actual === undefined && check.status === "good"
    ? { status: "unchecked", detail: "the record that it signs comes before these" }
    : check;
}
