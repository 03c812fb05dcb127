// Signatures for commits and tags, made by the user's gpg, gpgsm or ssh-keygen.
import { type ByteString, fromBuffer, splitLines, trim } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { identityFor } from "../../git/identity.js";
import type { GitRepo } from "../../git/repository.js";
import { surroundingsFor } from "../../programs/programs.js";
import { runChild } from "../../system/children/children.js";
import { readBytes, writeFile } from "../../system/disk.js";
import { withScratchDirectory } from "../../system/scratch-directory.js";
import { splitWords } from "../../system/shell-quote.js";

/** A key, or true for the default key, or false for no signature. Undefined leaves it to the settings. */
export type Signing = ByteString | boolean | undefined;

const DEFAULT_PROGRAMS = new Map([
  ["openpgp", "gpg"],
  ["x509", "gpgsm"],
  ["ssh", "ssh-keygen"],
]);

/** The armoured signature of `payload`, with its final line feed. */
export function signatureOf(repo: GitRepo, payload: Buffer, key: ByteString | true): ByteString {
  const { config, environment } = repo;
  const format = config.get("gpg.format") ?? "openpgp";
  const usual = DEFAULT_PROGRAMS.get(format);
  if (!usual) throw new ReelError("bad-config", `invalid value for 'gpg.format': '${format}'`);
  const program =
    config.getPath(`gpg.${format}.program`) ??
    (format === "openpgp" ? config.getPath("gpg.program") : undefined) ??
    usual;
  const named = (key === true ? "" : key) || config.get("user.signingKey");
  if (format === "ssh") return signWithSsh(repo, program, named || defaultSshKey(repo), payload);
  const user = identityFor("committer", config, environment);
  const argv = [program, "--status-fd=2", "-bsau", named || `${user.name} <${user.email}>`];
  const { output, complaint } = runSigner(repo, argv, payload);
  if (output === "" || !/^\[GNUPG:\] SIG_CREATED /m.test(complaint)) throw failure(program, complaint);
  return output.replaceAll("\r", "");
}

/** `key` is a file, or a public key whose private half is in the agent. */
function signWithSsh(repo: GitRepo, program: ByteString, key: ByteString, payload: Buffer): ByteString {
  const { environment } = repo;
  return withScratchDirectory(environment, (directory) => {
    const literal = /^(?:key::|(?=ssh-))(.*)$/s.exec(key)?.[1];
    const file =
      literal === undefined ? key.replace(/^~(?=\/)/, () => environment.variables.HOME ?? "~") : `${directory}/key`;
    if (literal !== undefined) writeFile(file, literal, { mode: 0o600 });
    writeFile(`${directory}/payload`, payload);
    const fromAgent = literal === undefined ? [] : ["-U"];
    const argv = [program, "-Y", "sign", "-n", "git", "-f", file, ...fromAgent, `${directory}/payload`];
    const { complaint } = runSigner(repo, argv);
    const signature = readBytes(`${directory}/payload.sig`);
    if (!signature) throw failure(program, complaint);
    return signature.replaceAll("\r", "");
  });
}

function defaultSshKey(repo: GitRepo): ByteString {
  const argv = splitWords(repo.config.get("gpg.ssh.defaultKeyCommand") ?? "") ?? [];
  const [key = ""] = argv.length > 0 ? splitLines(runSigner(repo, argv).output) : [];
  if (/^(?:key::|ssh-)/.test(key)) return key;
  throw new ReelError("no-identity", "there is no SSH key to sign with", {
    hint: "Set user.signingKey, or a gpg.ssh.defaultKeyCommand that prints a key.",
  });
}

function runSigner(
  repo: GitRepo,
  argv: readonly ByteString[],
  input?: Buffer,
): { output: ByteString; complaint: ByteString } {
  const result = runChild(repo.environment, argv, {
    ...surroundingsFor(repo),
    input,
    sharesInput: true,
    output: "capture",
    errors: "capture",
  });
  const [name = ""] = argv;
  const obstacle = result.failure ?? result.signal;
  if (obstacle) throw failure(name, `it could not run (${obstacle})`);
  if (result.code !== 0) throw failure(name, fromBuffer(result.errors));
  return { output: fromBuffer(result.output), complaint: fromBuffer(result.errors) };
}

function failure(program: ByteString, complaint: ByteString): ReelError {
  const reason = trim(complaint.replace(/^\[GNUPG:\] [^\n]*\n/gm, "")) || "it made no signature";
  return new ReelError("signing-failed", `${program} failed to sign the data: ${reason}`, {
    hint: "Check user.signingKey and gpg.format.",
  });
}
