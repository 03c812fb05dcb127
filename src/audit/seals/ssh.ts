// Signs and verifies with ssh-keygen. It may ask for a passphrase or a touch, so no lock may be held meanwhile.

import { type ByteString, fromBuffer, splitLines, toBuffer, trim } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import type { GitRepo } from "../../git/repository.js";
import { runChild } from "../../system/children/children.js";
import { type DiskPath, readBytes, writeFile } from "../../system/disk.js";
import { withScratchDirectory } from "../../system/scratch-directory.js";

/** Keeps a seal from passing for a signature of anything else, such as a commit, and the reverse. */
const NAMESPACE = "reel-audit";

export type SshSetting = Pick<GitRepo, "environment" | "config">;

export interface SignatureCheck {
  /** "untrusted" is a true signature by a key that is not allowed. */
  readonly status: "good" | "bad" | "untrusted" | "unchecked";
  /** The signer if it is good, else the reason. */
  readonly detail: ByteString;
}

interface Outcome {
  /** Undefined if the program could not answer. */
  readonly isSuccess: boolean | undefined;
  readonly output: ByteString;
  readonly complaint: ByteString;
}

function keygen({ environment, config }: SshSetting, args: ByteString[], input?: ByteString): Outcome {
  const program = config.getPath("gpg.ssh.program") ?? "ssh-keygen";
  const { code, signal, failure, output, errors } = runChild(environment, [program, "-Y", ...args], {
    // Older versions read a time only in the local zone.
    variables: args.some((arg) => arg.startsWith("-Overify-time")) ? { TZ: "UTC" } : {},
    input: input === undefined ? undefined : toBuffer(input),
    sharesInput: true,
    output: "capture",
    errors: "capture",
  });
  if (failure ?? signal)
    return { isSuccess: undefined, output: "", complaint: `cannot run '${program}': ${failure ?? signal}` };
  const complaint = trim(fromBuffer(errors));
  if (/^usage: /m.test(complaint)) return { isSuccess: undefined, output: "", complaint: `'${program}' is too old` };
  return { isSuccess: code === 0, output: fromBuffer(output), complaint };
}

/** `key` is a file or, as in Git, a public key whose private half is in the agent. */
export function sign(setting: SshSetting, key: ByteString, message: ByteString): ByteString {
  return withScratchDirectory(setting.environment, (directory) => {
    const literal = /^(?:key::|(?=ssh-[^ ]+ AAAA))(.*)$/s.exec(key)?.[1];
    if (literal !== undefined) writeFile(`${directory}/key.pub`, `${literal}\n`, { mode: 0o600 });
    writeFile(`${directory}/seal`, message);
    const keyArgs = literal === undefined ? ["-f", key] : ["-U", "-f", `${directory}/key.pub`];
    const { isSuccess, complaint } = keygen(setting, ["sign", "-n", NAMESPACE, ...keyArgs, `${directory}/seal`]);
    const signature = isSuccess ? readBytes(`${directory}/seal.sig`) : undefined;
    if (signature?.startsWith("-----BEGIN SSH SIGNATURE-----")) return signature;
    const problem = `cannot sign with the key '${key}': ${complaint || "no signature was made"}`;
    throw new ReelError("invalid-argument", problem, {
      hint: "Nothing was sealed. A seal needs an SSH key, and OpenSSH's ssh-keygen.",
    });
  });
}

/** `time` is when the key must have been valid. */
export function verify(
  setting: SshSetting,
  allowedSigners: DiskPath | undefined,
  { message, signature, time }: { message: ByteString; signature: ByteString; time: Date },
): SignatureCheck {
  return withScratchDirectory(setting.environment, (directory): SignatureCheck => {
    const file = `${directory}/seal.sig`;
    writeFile(file, signature);
    const plain = keygen(setting, ["check-novalidate", "-n", NAMESPACE, "-s", file], message);
    if (plain.isSuccess === undefined) return { status: "unchecked", detail: plain.complaint };
    if (!plain.isSuccess) return { status: "bad", detail: "its signature does not match" };
    const key = /SHA256:[A-Za-z0-9+/]+/.exec(plain.output)?.[0] ?? "of unknown type";
    if (allowedSigners === undefined) return { status: "unchecked", detail: `no allowed-signers file for key ${key}` };

    const stamp = time.toISOString().replace(/\D/g, "").slice(0, 14);
    const common = ["-f", allowedSigners, "-s", file, `-Overify-time=${stamp}`];
    const found = keygen(setting, ["find-principals", ...common], "");
    if (found.isSuccess === undefined) return { status: "unchecked", detail: found.complaint };
    const revoked = setting.config.getPath("gpg.ssh.revocationFile");
    if (revoked !== undefined) common.push("-r", revoked);
    for (const principal of found.isSuccess ? splitLines(found.output) : []) {
      const { isSuccess } = keygen(setting, ["verify", "-n", NAMESPACE, "-I", principal, ...common], message);
      if (isSuccess) return { status: "good", detail: `${principal} (${key})` };
    }
    return { status: "untrusted", detail: `key ${key} is not an allowed signer` };
  });
}
