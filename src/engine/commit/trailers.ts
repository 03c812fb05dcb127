// `commit --trailer`: places new trailers in a message, as the `trailer.*` settings say.
import { type ByteString, lowerAscii, splitLines, trimEnd } from "../../bytes.js";
import { ReelError, unsupported } from "../../errors.js";
import type { Config } from "../../git/config/config.js";
import { cutAtScissors } from "../../git/text/message.js";
import { configuredName, parseTrailers, separatorsOf, splitTrailer, type Trailer } from "../../git/text/trailers.js";

/** The first of each is the default. */
const CHOICES = {
  where: ["end", "start", "after", "before"],
  ifExists: ["addIfDifferentNeighbor", "addIfDifferent", "add", "replace", "doNothing"],
  ifMissing: ["add", "doNothing"],
};

/** Comments at the end of the message stay at the end. */
export function addTrailers(
  config: Config,
  message: ByteString,
  typed: readonly ByteString[],
  comment: ByteString,
): ByteString {
  for (const name of config.subsections("trailer")) {
    if (config.get(`trailer.${name}.command`) !== undefined)
      throw unsupported(`trailer.${name}.command`, "Use git commit for this.");
  }
  const all = splitLines(message);
  const isContent = (line: ByteString): boolean => trimEnd(line) !== "" && !line.startsWith(comment);
  const lines = all.slice(0, splitLines(cutAtScissors(message, comment)).findLastIndex(isContent) + 1);
  const found = parseTrailers(lines.join("\n"), config, comment);
  const body =
    found.length > 0
      ? lines.slice(
          0,
          lines.findLastIndex((line) => trimEnd(line) === ""),
        )
      : lines;
  const trailers = found.map((trailer) => respelt(config, trailer));
  for (const text of typed) place(config, trailers, fromArgument(config, text));
  return `${[...body, "", ...trailers.map(({ text }) => text), ...all.slice(lines.length)].join("\n")}\n`;
}

function fromArgument(config: Config, typed: ByteString): Trailer {
  const text = trimEnd(typed);
  const trailer = splitTrailer(text, `=${separatorsOf(config)}`);
  if (trailer.key !== undefined) return respelt(config, trailer);
  if (/^[A-Za-z0-9-]+$/.test(text)) return respelt(config, { key: text, value: "", text });
  throw new ReelError("invalid-argument", `the trailer '${typed}' does not start with a key`, {
    hint: "Write it as 'Key: value' or 'Key=value'.",
  });
}

/** With its configured key, which may bring a separator of its own. */
function respelt(config: Config, trailer: Trailer): Trailer {
  if (trailer.key === undefined) return trailer;
  const name = configuredName(config, trailer.key);
  const spelling = (name && config.get(`trailer.${name}.key`)) || trailer.key;
  const separators = separatorsOf(config);
  const head = separators.includes(trimEnd(spelling).slice(-1)) ? spelling : `${spelling}${separators[0]} `;
  return { key: spelling.replace(/[^A-Za-z0-9]+$/, ""), value: trailer.value, text: head + trailer.value };
}

function place(config: Config, trailers: Trailer[], added: Trailer): void {
  const name = configuredName(config, added.key ?? "");
  if (name && config.get(`trailer.${name}.cmd`) !== undefined)
    throw unsupported(`trailer.${name}.cmd`, "Use git commit for this.");
  const setting = (key: keyof typeof CHOICES): string => {
    const value = (name && config.get(`trailer.${name}.${key}`)) ?? config.get(`trailer.${key}`);
    const choice = CHOICES[key].find((known) => value === undefined || lowerAscii(known) === lowerAscii(value));
    if (!choice) throw new ReelError("bad-config", `unknown value '${value}' for a trailer's '${key}' setting`);
    return choice;
  };
  const hasKey = ({ key }: Trailer): boolean => key !== undefined && lowerAscii(key) === lowerAscii(added.key ?? "");
  const isSame = (other: Trailer | undefined): boolean =>
    other !== undefined && hasKey(other) && lowerAscii(other.value) === lowerAscii(added.value);

  const where = setting("where");
  const goesAfter = where === "end" || where === "after";
  const match = goesAfter ? trailers.findLastIndex(hasKey) : trailers.findIndex(hasKey);
  const edge = goesAfter ? trailers.length - 1 : 0;
  const neighbour = match < 0 || where === "end" || where === "start" ? edge : match;
  const action = setting(match < 0 ? "ifMissing" : "ifExists");
  if (action === "doNothing" || (action === "addIfDifferent" && trailers.some(isSame))) return;
  if (action === "addIfDifferentNeighbor" && isSame(trailers[neighbour])) return;
  const replaced = action === "replace" ? trailers[match] : undefined;
  trailers.splice(neighbour + (goesAfter ? 1 : 0), 0, added);
  if (replaced) trailers.splice(trailers.indexOf(replaced), 1);
}
