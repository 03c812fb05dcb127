import { BlockList, isIP } from "node:net";
import { type ByteString, lowerAscii } from "../../bytes.js";
import { ReelError, unsupported } from "../../errors.js";
import type { Config } from "../../git/config/config.js";
import type { TransportContext } from "../types.js";
import { parseUrl } from "./url-settings.js";

/** The host as a socket takes it: an IPv6 address has no brackets. */
export function bareHost(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, "");
}

function isExempt(host: string, pattern: ByteString): boolean {
  const [name = "", bits] = pattern.replace(/^\.|\.$|[[\]]/g, "").split("/");
  const family = isIP(host);
  if (family === 0) return name !== "" && (host === name || host.endsWith(`.${name}`));
  const width = family === 4 ? 32 : 128;
  if (isIP(name) !== family || !/^\d*$/.test(bits ?? "") || Number(bits) > width) return false;
  const network = new BlockList();
  const type = family === 4 ? "ipv4" : "ipv6";
  network.addSubnet(name, Number(bits || width), type);
  return network.check(host, type);
}

/** The proxy through which to reach `url`, if any. */
export function proxyFor(
  url: URL,
  settings: Config,
  { config, environment, remote }: TransportContext,
): URL | undefined {
  const { variables } = environment;
  const ofRemote = (key: string): ByteString | undefined =>
    remote === undefined ? undefined : config.get(`remote.${remote}.${key}`);
  // Not HTTP_PROXY: under CGI, a request's header can set that.
  const forScheme = url.protocol === "https:" ? (variables.https_proxy ?? variables.HTTPS_PROXY) : variables.http_proxy;
  const text =
    ofRemote("proxy") ?? settings.get("http.proxy") ?? (forScheme || variables.all_proxy || variables.ALL_PROXY);
  const exemptions = lowerAscii(variables.no_proxy ?? variables.NO_PROXY ?? "").split(/[ ,]+/);
  if (!text || exemptions.some((pattern) => pattern === "*" || isExempt(bareHost(url), pattern))) return undefined;
  const proxy = parseUrl(text.includes("://") ? text : `http://${text}`);
  if (!proxy) throw new ReelError("bad-config", "the proxy's address is not a valid URL");
  if (!/^https?:$/.test(proxy.protocol)) throw unsupported(`a ${proxy.protocol}// proxy`);
  if (proxy.protocol === "http:" && !/:\d+\/?$/.test(text)) proxy.port ||= "1080";
  const method =
    variables.GIT_HTTP_PROXY_AUTHMETHOD ?? ofRemote("proxyAuthMethod") ?? settings.get("http.proxyAuthMethod");
  // Basic would show the proxy a password that these methods keep from it.
  if (proxy.username && /^(?:digest|negotiate|ntlm)$/i.test(method ?? ""))
    throw unsupported(`proxyAuthMethod=${method}`);
  return proxy;
}
