import { posix } from "node:path";
import { type ConnectionOptions, checkServerIdentity, createSecureContext, rootCertificates } from "node:tls";
import { ReelError, systemCode } from "../../errors.js";
import type { Config } from "../../git/config/config.js";
import { type DiskPath, isDirectory, listDirectory, readFile } from "../../system/disk.js";
import type { Environment } from "../../system/environment.js";

/** Where systems keep the authorities that they trust, a company's own among them. */
const SYSTEM_BUNDLES = ["/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt", "/etc/ssl/cert.pem"];

function required(path: DiskPath): Buffer {
  const content = readFile(path);
  if (!content) throw new ReelError("bad-config", `cannot read the certificate or key '${path}'`);
  return content;
}

function certificatesIn(directory: DiskPath): Buffer[] {
  if (!isDirectory(directory)) throw new ReelError("bad-config", `cannot read the certificates in '${directory}'`);
  const paths = listDirectory(directory).map(({ name }) => `${directory}/${name}`);
  return paths.flatMap((path) => (isDirectory(path) ? [] : (readFile(path) ?? [])));
}

function defaultAuthorities({ variables }: Environment): (string | Buffer)[] {
  const system = SYSTEM_BUNDLES.map(readFile).find((bundle) => bundle !== undefined);
  const extra = variables.NODE_EXTRA_CA_CERTS ? readFile(variables.NODE_EXTRA_CA_CERTS) : undefined;
  return [...(system ? [system] : rootCertificates), ...(extra ? [extra] : [])];
}

/** Whom to trust as `host`, and which certificate to show. */
export function tlsOptions(host: string, settings: Config, environment: Environment): ConnectionOptions {
  const pathOf = (variable: string, name: string): DiskPath | undefined => {
    const path = environment.variables[variable] ?? settings.getPath(name);
    return path ? posix.resolve(environment.cwd, path) : undefined;
  };
  if (settings.get("http.pinnedPubkey")) throw new ReelError("unsupported", "http.pinnedPubkey is not supported");
  const rejectUnauthorized =
    environment.variables.GIT_SSL_NO_VERIFY === undefined && settings.getBoolean("http.sslVerify") !== false;
  const [file, directory] = [pathOf("GIT_SSL_CAINFO", "http.sslCAInfo"), pathOf("GIT_SSL_CAPATH", "http.sslCAPath")];
  const certificate = pathOf("GIT_SSL_CERT", "http.sslCert");
  const version = environment.variables.GIT_SSL_VERSION ?? settings.get("http.sslVersion");
  const ciphers = environment.variables.GIT_SSL_CIPHER_LIST ?? settings.get("http.sslCipherList");
  const options = {
    // The setting is a least version, and Node takes none below 1.2 anyway.
    ...(version === "tlsv1.3" && { minVersion: "TLSv1.3" as const }),
    ...(ciphers && { ciphers }),
    ca: [
      ...(file ? [required(file)] : defaultAuthorities(environment)),
      ...(directory ? certificatesIn(directory) : []),
    ],
    ...(certificate && {
      cert: required(certificate),
      key: required(pathOf("GIT_SSL_KEY", "http.sslKey") ?? certificate),
    }),
  };
  try {
    return {
      rejectUnauthorized,
      secureContext: createSecureContext(options),
      // In a tunnel to a numeric address, Node would otherwise check the certificate against "localhost".
      checkServerIdentity: (_, shown) => checkServerIdentity(host, shown),
    };
  } catch (error) {
    if (systemCode(error) === "ERR_SSL_NO_CIPHER_MATCH")
      throw new ReelError("bad-config", `http.sslCipherList names no known cipher: '${ciphers}'`);
    throw new ReelError("bad-config", `cannot use the client certificate '${certificate}': ${systemCode(error)}`, {
      hint: "The certificate and its key must be in PEM form, with no passphrase.",
    });
  }
}
