// Settings that apply to some URLs only, such as `http.https://example.com.proxy`.
import { type ByteString, toText } from "../../bytes.js";
import { Config, type ConfigEntry } from "../../git/config/config.js";
import { percentDecode } from "../address.js";
import type { TransportContext } from "../types.js";

export function parseUrl(text: ByteString, base?: URL): URL | undefined {
  return URL.canParse(toText(text), base?.href) ? new URL(toText(text), base) : undefined;
}

/** How closely `pattern` fits `url`: by host, then path, then user. Undefined if it does not. */
function closeness(pattern: URL | undefined, url: URL): number | undefined {
  if (pattern?.protocol !== url.protocol || pattern.port !== url.port) return undefined;
  if (pattern.username !== "" && percentDecode(pattern.username) !== percentDecode(url.username)) return undefined;
  const [wanted, labels] = [percentDecode(pattern.hostname).split("."), url.hostname.split(".")];
  if (wanted.length !== labels.length || wanted.some((label, at) => label !== "*" && label !== labels[at])) {
    return undefined;
  }
  const path = percentDecode(pattern.pathname).replace(/\/?$/, "/");
  if (!`${percentDecode(url.pathname)}/`.startsWith(path)) return undefined;
  return pattern.hostname.length * 2 ** 32 + path.length * 2 + (pattern.username === "" ? 0 : 1);
}

/**
 * The settings of `section` in force for `url`, under names without a subsection. For `http`, a closer fit beats a
 * later line; for `credential`, all that fit count in their order. `isWanted` can leave out lines that name no URL.
 */
export function settingsFor(
  { config, environment }: TransportContext,
  section: "http" | "credential",
  url: URL,
  isWanted: (generalName: ByteString) => boolean = () => true,
): Config {
  const best = new Map<ByteString, number>();
  const entries: ConfigEntry[] = [];
  for (const entry of config.entries) {
    if (!entry.name.startsWith(`${section}.`)) continue;
    const dot = entry.name.lastIndexOf(".");
    const name = section + entry.name.slice(dot);
    const pattern = entry.name.slice(section.length + 1, dot);
    const full = section === "credential" && !pattern.includes("://") ? `${url.protocol}//${pattern}` : pattern;
    if (pattern === "" && !isWanted(name)) continue;
    const fit = pattern === "" ? 0 : closeness(parseUrl(full), url);
    if (fit === undefined || (section === "http" && fit < (best.get(name) ?? 0))) continue;
    best.set(name, fit);
    entries.push({ ...entry, name });
  }
  return new Config(entries, environment.variables.HOME);
}
