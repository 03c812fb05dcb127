// Git's ways of writing where a repository is.
import { type ByteString, lowerAscii } from "../bytes.js";
import { ReelError, unsupported } from "../errors.js";
import { type Config, parseBoolean } from "../git/config/config.js";
import type { DiskPath } from "../system/disk.js";
import type { TransportContext } from "./types.js";

export interface LocalAddress {
  readonly kind: "local";
  /** As written, so it may be relative. */
  readonly path: DiskPath;
  readonly isFileUrl: boolean;
}

export interface HttpAddress {
  readonly kind: "http";
  /** May hold a login: show it only through `displayUrl`. */
  readonly url: ByteString;
}

export interface SshAddress {
  readonly kind: "ssh";
  /** `host` or `user@host`; never begins with a dash. */
  readonly destination: ByteString;
  readonly port: string | undefined;
  readonly path: ByteString;
}

export type Address = LocalAddress | HttpAddress | SshAddress;

type Policy = Pick<TransportContext, "config" | "environment">;

const SCHEME = /^([a-z][a-z0-9+.-]*)(:\/\/|::)/i;
const SCP_LIKE = /^((?:[^/:[]*\[[^/\]]*\])?[^/:]*):(.*)$/s;

export function percentDecode(text: ByteString): ByteString {
  return text.replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** The URL without its login, as it may be shown and recorded. */
export function displayUrl(url: ByteString): ByteString {
  if (!SCHEME.test(url)) return url.replace(/^[^/:]*@(?=[^/]*:)/, "");
  // A password with a bare slash makes the URL invalid, but is still a secret.
  return url.replace(/:\/\/(?:[^/:@[]*:(?!\d*\/)[^@]*@)?(?:[^/]*@)?/, "://");
}

export function badUrl(url: ByteString, problem: string): ReelError {
  const shown = displayUrl(url).replace(/[\x00-\x1f\x7f]/g, "?");
  return new ReelError("invalid-argument", `invalid URL '${shown}': ${problem}`);
}

function sshAddress(url: ByteString, authority: ByteString, path: ByteString): SshAddress {
  const [, user = "", inBrackets, after = ""] = /^([^[]*)\[(.*)\](.*)$/s.exec(authority) ?? [];
  // Brackets hold an IPv6 address, or in the scp-like form a host and its port.
  const hasPort = inBrackets === undefined || /^[^:]*:\d+$/.test(inBrackets);
  const [, host = "", port] = /^(.*?)(?::(\d*))?$/s.exec(hasPort ? (inBrackets ?? authority) : after) ?? [];
  const destination = hasPort ? user + host : user + inBrackets + host;
  if (/(?:^|@)(?:-|$)|[\x00-\x20\x7f'"`$;&|<>(){}]/.test(destination)) throw badUrl(url, "strange host name blocked");
  if (/:.*@/.test(destination)) throw badUrl(url, "ssh takes no password in a URL");
  if (hasPort && host.includes(":")) throw badUrl(url, "the port is not a number");
  if (port && !(Number(port) >= 1 && Number(port) <= 65535)) throw badUrl(url, "the port is out of range");
  if (path === "") throw badUrl(url, "no path is given");
  if (/^-|\0/.test(path)) throw badUrl(url, "strange path name blocked");
  return { kind: "ssh", destination, port: port || undefined, path: path.replace(/^\/~/, "~") };
}

function classify(url: ByteString): Address {
  const [prefix, scheme = "", separator] = SCHEME.exec(url) ?? [];
  if (prefix === undefined) {
    const [, authority, path = ""] = SCP_LIKE.exec(url) ?? [];
    return authority === undefined ? { kind: "local", path: url, isFileUrl: false } : sshAddress(url, authority, path);
  }
  const hint = "reel speaks HTTP, HTTPS and SSH, and reads local paths. Use git for this remote.";
  if (separator === "::") throw unsupported(`the remote helper '${prefix}'`, hint);
  const [, authority = "", path = ""] = /^([^/]*)(.*)$/s.exec(url.slice(prefix.length)) ?? [];
  switch (lowerAscii(scheme)) {
    case "http":
    case "https":
      return { kind: "http", url };
    case "ssh":
    case "git+ssh":
    case "ssh+git":
      return sshAddress(url, percentDecode(authority), percentDecode(path));
    case "file":
      if (path === "") throw badUrl(url, "no path is given");
      return { kind: "local", path: percentDecode(path), isFileUrl: true };
    default:
      throw unsupported(`the transport '${prefix}'`, hint);
  }
}

/** Throws if `protocol.allow` and its kin forbid `protocol`, such as `https`. */
export function checkProtocol(protocol: string, { config, environment }: Policy): void {
  const { GIT_ALLOW_PROTOCOL, GIT_PROTOCOL_FROM_USER = "true" } = environment.variables;
  const setting = config.get(`protocol.${protocol}.allow`) ?? config.get("protocol.allow");
  const policy = lowerAscii(setting ?? (protocol === "file" ? "user" : "always"));
  if (!["always", "never", "user"].includes(policy)) {
    throw new ReelError("bad-config", `unknown value '${setting}' for protocol.${protocol}.allow`);
  }
  const isAllowed =
    GIT_ALLOW_PROTOCOL?.split(":").includes(protocol) ??
    (policy === "always" || (policy === "user" && parseBoolean(GIT_PROTOCOL_FROM_USER)));
  if (!isAllowed) throw new ReelError("unsupported", `transport '${protocol}' not allowed`);
}

/** Reads a URL, an scp-like address or a path. With `policy`, refuses a protocol that the settings forbid. */
export function parseAddress(url: ByteString, policy?: Policy): Address {
  const address = classify(url);
  const protocol = address.kind === "http" ? lowerAscii(url.slice(0, url.indexOf(":"))) : address.kind;
  if (policy) checkProtocol(protocol === "local" ? "file" : protocol, policy);
  return address;
}

function rewriteBy(config: Config, url: ByteString, key: string): ByteString | undefined {
  let best: { base: ByteString; length: number } | undefined;
  for (const base of config.subsections("url")) {
    for (const start of config.getAll(`url.${base}.${key}`)) {
      if (url.startsWith(start) && start.length > (best?.length ?? -1)) best = { base, length: start.length };
    }
  }
  return best && best.base + url.slice(best.length);
}

/** Applies `insteadOf`, and for a push `pushInsteadOf` first. An explicit `pushurl` is rewritten as for a fetch. */
export function rewriteUrl(config: Config, url: ByteString, purpose: "fetch" | "push"): ByteString {
  const forPush = purpose === "push" ? rewriteBy(config, url, "pushInsteadOf") : undefined;
  return forPush ?? rewriteBy(config, url, "insteadOf") ?? url;
}
