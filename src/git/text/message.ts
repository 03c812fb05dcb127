// Commit and tag messages, as they come from the user.

import { type ByteString, splitLines, trimEnd } from "../../bytes.js";
import type { Config } from "../config/config.js";
import type { Signature } from "../identity.js";
import { isTrailerBlock } from "./trailers.js";

export type CleanupMode = "strip" | "whitespace" | "verbatim" | "scissors";

/** After the comment character and a space, the line from which an edited message is cut off. */
export const SCISSORS = "------------------------ >8 ------------------------";

/** The text before the scissors line, or all of it if there is none. */
export function cutAtScissors(text: ByteString, commentChar: ByteString): ByteString {
  const at = `\n${text}`.indexOf(`\n${commentChar} ${SCISSORS}`);
  return at < 0 ? text : text.slice(0, at);
}

export function cleanMessage(text: ByteString, mode: CleanupMode, commentChar: ByteString = "#"): ByteString {
  if (mode === "verbatim") return text;
  let cleaned = "";
  let gap = "";
  for (const line of splitLines(mode === "scissors" ? cutAtScissors(text, commentChar) : text)) {
    if (mode === "strip" && line.startsWith(commentChar)) continue;
    const kept = trimEnd(line);
    if (kept !== "") cleaned += `${gap}${kept}\n`;
    gap = kept === "" && cleaned !== "" ? "\n" : "";
  }
  return cleaned;
}

export function commentLines(text: ByteString, commentChar: ByteString = "#"): ByteString {
  return splitLines(text)
    .map((line) => `${commentChar}${line === "" || line.startsWith("\t") ? "" : " "}${line}\n`)
    .join("");
}

/** Adds a `Signed-off-by` line, unless it is the last trailer already. Comments at the end stay at the end. */
export function appendSignoff(
  message: ByteString,
  { name, email }: Signature,
  commentChar: ByteString = "#",
  config?: Config,
): ByteString {
  const signoff = `Signed-off-by: ${name} <${email}>`;
  const all = splitLines(message);
  const isContent = (line: ByteString): boolean => line !== "" && !line.startsWith(commentChar);
  const lines = all.slice(0, splitLines(cutAtScissors(message, commentChar)).findLastIndex(isContent) + 1);
  const rest = all.slice(lines.length);
  const gap = lines.findLastIndex((line) => trimEnd(line) === "");
  const paragraph = lines.slice(gap + 1).filter(isContent);
  if (lines.length === 0) lines.push("", "");
  else if (gap < 0 ? lines.join("\n") !== signoff : !isTrailerBlock(paragraph, config)) lines.push("");
  if (lines.at(-1) !== signoff) lines.push(signoff);
  return `${[...lines, ...rest].join("\n")}\n`;
}

/** Adds a line to the trailers at the end of a message, or as a paragraph of its own if there are none. */
export function appendTrailer(message: ByteString, trailer: ByteString, config?: Config): ByteString {
  const lines = splitLines(message);
  const gap = lines.findLastIndex((line, place) => trimEnd(line) === "" && place < lines.length - 1);
  const hasTrailers =
    gap >= 0 &&
    isTrailerBlock(
      lines.slice(gap + 1).filter((line) => line !== ""),
      config,
    );
  return `${[...lines, ...(hasTrailers ? [] : [""]), trailer].join("\n")}\n`;
}
