// The message of a chain of squashes and fixups. Its comments are part of Git's format: git reads them back.
import { type ByteString, splitLines, trimEnd } from "../../bytes.js";
import { commentLines } from "../../git/text/message.js";
import type { FixupChain } from "./state.js";
import type { PickLine } from "./todo.js";

function heading(number: number, isSkipped: boolean): string {
  const name = number === 1 ? "1st commit message" : `commit message #${number}`;
  return isSkipped ? `The ${name} will be skipped:` : `This is the ${name}:`;
}

export function hasSquash(chain: FixupChain | undefined): boolean {
  return chain?.members.some(({ command }) => command === "squash") ?? false;
}

interface FixupMessages {
  /** The message of the commit that is being folded into. */
  readonly head: ByteString;
  /** The message of the line's own commit. */
  readonly own: ByteString;
  readonly comment: ByteString;
  readonly signOff: (message: ByteString) => ByteString;
}

/** The chain with one more line folded in. */
export function extendChain(
  chain: FixupChain | undefined,
  line: PickLine,
  { head, own, comment, signOff }: FixupMessages,
): FixupChain {
  const command = line.command === "squash" ? "squash" : "fixup";
  const members = [...(chain?.members ?? []), { command, commit: line.commit } as const];
  const number = members.length + 1;
  // `fixup -C` replaces the message so far, unless a squash has already asked for the editor.
  const replaces = line.flag !== undefined && !hasSquash(chain);

  let earlier: ByteString;
  if (!chain) earlier = `${comment} ${heading(1, replaces)}\n\n${replaces ? commentLines(head, comment) : head}`;
  else {
    earlier = chain.combined.startsWith(comment)
      ? chain.combined.slice(chain.combined.indexOf("\n") + 1)
      : chain.combined;
    if (replaces) earlier = skipAll(earlier, comment);
  }
  const start = `${comment} This is a combination of ${number} commits.\n${earlier}\n`;
  if (command === "fixup" && line.flag === undefined) {
    const combined = `${start}${comment} ${heading(number, true)}\n\n${commentLines(own, comment)}`;
    return { members, combined, settled: chain ? chain.settled : head };
  }

  const hasMarker =
    own.startsWith("amend!") || ((command === "squash" || hasSquash(chain)) && /^(?:squash|fixup)!/.test(own));
  const marker = hasMarker ? (/^.*?(?:\n(?=[ \t\r]*\n)|$)/s.exec(own)?.[0] ?? "") : "";
  const body = replaces ? signOff(own.slice(marker.length)) : own.slice(marker.length);
  const combined = `${start}${comment} ${heading(number, false)}\n\n${commentLines(marker, comment)}${body}`;
  const isSettled = replaces && line.flag === "C" && (!chain || chain.settled !== undefined);
  return { members, combined, settled: isSettled ? body.replace(/^(?:[ \t\r]*\n)+/, "") : undefined };
}

/** Turns every message that was to be kept into a comment. */
function skipAll(text: ByteString, comment: ByteString): ByteString {
  const lines = splitLines(text);
  const isHeading = (line = ""): boolean =>
    line.startsWith(comment) && /^ (?:This is the|The) (?:1st )?commit message/.test(line.slice(comment.length));
  let number = 0;
  const skipped = lines.map((line, place) => {
    if (isHeading(line)) return `${comment} ${heading(++number, true)}\n`;
    const isGap = trimEnd(line) === "" && (isHeading(lines[place - 1]) || isHeading(lines[place + 1]));
    return isGap || line.startsWith(comment) ? `${line}\n` : commentLines(`${line}\n`, comment);
  });
  return skipped.join("");
}
