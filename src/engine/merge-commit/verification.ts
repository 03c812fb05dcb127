// Checks the signature of a commit that is to be merged, with the user's gpg, gpgsm or ssh-keygen.
import { type ByteString, fromBuffer, lowerAscii, splitLines, toBuffer, trim } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { surroundingsFor } from "../../programs/programs.js";
import { runChild } from "../../system/children/children.js";
import { type DiskPath, exists, writeFile } from "../../system/disk.js";
import { withScratchDirectory } from "../../system/scratch-directory.js";

const TRUST_LEVELS = ["undefined", "never", "marginal", "fully", "ultimate"];
const SIGNATURE_HEADERS = /^(gpgsig(?:-sha256)?) ([^\n]*\n(?: [^\n]*\n)*)/gm;

type Verdict = { readonly signer: ByteString; readonly trust: string } | { readonly complaint: ByteString };

/** Returns the line that tells who signed it. */
export function requireGoodSignature(repo: GitRepo, commit: Oid): ByteString {
  const { config } = repo;
  const least = lowerAscii(config.get("gpg.minTrustLevel") ?? "marginal");
  if (!TRUST_LEVELS.includes(least))
    throw new ReelError("bad-config", `invalid value for 'gpg.minTrustLevel': '${least}'`);
  const name = `Commit ${abbreviator(repo)(commit)}`;
  const refusal = (problem: ByteString): ReelError => new ReelError("signing-failed", `${name} ${problem}`);

  const text = fromBuffer(repo.objects.readAs(commit, "commit"));
  const end = text.indexOf("\n\n") + 1 || text.length;
  let signature = "";
  // Only a line feed starts a header, though a pattern's ^ also matches after a carriage return.
  const headers = text.slice(0, end).replace(SIGNATURE_HEADERS, (whole, header: string, value: string, at: number) => {
    if (text[at - 1] !== "\n") return whole;
    if (header === "gpgsig") signature += value.replaceAll("\n ", "\n");
    return "";
  });
  if (signature === "") throw refusal("does not have a GPG signature.");
  const payload = headers + text.slice(end);

  const armour = /^-----BEGIN (PGP SIGNATURE|PGP MESSAGE|SIGNED MESSAGE|SSH SIGNATURE)-----/.exec(signature)?.[1];
  if (!armour) throw refusal("has a signature of an unknown kind.");
  const verdict = withScratchDirectory(repo.environment, (directory) => {
    const file = `${directory}/signature`;
    writeFile(file, signature);
    if (armour === "SSH SIGNATURE") return askSsh(repo, file, payload);
    return askGpg(repo, armour === "SIGNED MESSAGE" ? "x509" : "openpgp", file, payload);
  });
  if ("complaint" in verdict) throw refusal(`has a bad or unknown GPG signature: ${verdict.complaint}`);
  if (TRUST_LEVELS.indexOf(verdict.trust) < TRUST_LEVELS.indexOf(least))
    throw refusal(`has an untrusted GPG signature, allegedly by ${verdict.signer}.`);
  return `${name} has a good GPG signature by ${verdict.signer}`;
}

function askGpg(repo: GitRepo, format: "openpgp" | "x509", file: DiskPath, payload: ByteString): Verdict {
  const { config } = repo;
  const named = config.getPath(`gpg.${format}.program`);
  const start =
    format === "x509" ? [named ?? "gpgsm"] : [named ?? config.getPath("gpg.program") ?? "gpg", "--keyid-format=long"];
  const { isOk, output, complaint } = ask(repo, [...start, "--status-fd=1", "--verify", file, "-"], payload);
  const results = output.match(/(?<=\n\[GNUPG:\] )(?:GOOD|BAD|ERR|EXP|EXPKEY|REVKEY)SIG [^\n]*/g) ?? [];
  const signer = /^GOODSIG \S+ ?(.*)/s.exec(results[0] ?? "")?.[1];
  // With several signatures, the trust in one could pass for trust in another.
  if (!isOk || signer === undefined || results.length > 1) return { complaint };
  return { signer, trust: lowerAscii(/\n\[GNUPG:\] TRUST_([A-Z]+)/.exec(output)?.[1] ?? "undefined") };
}

function askSsh(repo: GitRepo, file: DiskPath, payload: ByteString): Verdict {
  const { config } = repo;
  const program = config.getPath("gpg.ssh.program") ?? "ssh-keygen";
  const allowed = config.getPath("gpg.ssh.allowedSignersFile");
  if (!allowed) throw new ReelError("bad-config", "gpg.ssh.allowedSignersFile must be set to verify an SSH signature");
  const revoked = config.getPath("gpg.ssh.revocationFile");
  const { cwd } = surroundingsFor(repo);
  const hasRevoked = revoked && exists(revoked.startsWith("/") ? revoked : `${cwd}/${revoked}`);
  if (revoked && !hasRevoked) repo.environment.warn(`gpg.ssh.revocationFile '${revoked}' was not found`);

  const common = ["-f", allowed, "-s", file, ...signingTime(payload)];
  const found = ask(repo, [program, "-Y", "find-principals", ...common], "");
  let { complaint } = found;
  for (const signer of found.isOk ? splitLines(found.output).map(trim).filter(Boolean) : []) {
    const argv = [program, "-Y", "verify", "-n", "git", "-I", signer, ...common];
    const answer = ask(repo, hasRevoked ? [...argv, "-r", revoked] : argv, payload);
    if (answer.isOk && answer.output.startsWith('\nGood "git" signature for ')) return { signer, trust: "fully" };
    complaint = answer.complaint;
  }
  return { complaint };
}

/** A key must have been valid when the commit was made. ssh-keygen reads local time. */
function signingTime(payload: ByteString): ByteString[] {
  const seconds = /\ncommitter [^\n]*> (\d{1,11}) /.exec(payload)?.[1];
  if (seconds === undefined) return [];
  const date = new Date(Number(seconds) * 1000);
  const local = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
  return [`-Overify-time=${local.toISOString().slice(0, 19).replace(/\D/g, "")}`];
}

/** Every line of `output` follows a line feed, the first too. */
function ask(
  repo: GitRepo,
  argv: readonly ByteString[],
  input: ByteString,
): { isOk: boolean; output: ByteString; complaint: ByteString } {
  const options = { ...surroundingsFor(repo), input: toBuffer(input), output: "capture", errors: "capture" } as const;
  const { code, failure, output, errors } = runChild(repo.environment, argv, options);
  if (failure) throw new ReelError("signing-failed", `cannot run '${argv[0]}' to verify a signature: ${failure}`);
  const complaint = trim(fromBuffer(errors)) || `${argv[0]} did not accept it`;
  return { isOk: code === 0, output: `\n${fromBuffer(output)}`, complaint };
}
