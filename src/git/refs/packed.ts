import { type ByteString, splitLines } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import type { Oid } from "../objects/object.js";

const REF_LINE = /^[0-9a-f]{40} [^\r]+$/;
const PEELED_LINE = /^\^[0-9a-f]{40}$/;

/** The refs in the text of a `packed-refs` file. `file` is for error messages. */
export function parsePackedRefs(text: ByteString, file: ByteString): Map<ByteString, Oid> {
  const refs = new Map<ByteString, Oid>();
  const lines = splitLines(text);
  const fail = (problem: string, index: number): never => {
    throw new ReelError("corrupt-ref", `${problem} line ${index + 1} in ${file}: ${lines[index]?.slice(0, 80)}`, {
      hint: "Run 'reel rebuild' to restore it from the log.",
    });
  };
  if (lines.length > 0 && !text.endsWith("\n")) fail("unterminated", lines.length - 1);
  lines.forEach((line, index) => {
    if (REF_LINE.test(line)) refs.set(line.slice(41), line.slice(0, 40));
    else if (!(index === 0 ? line.startsWith("# pack-refs with:") : PEELED_LINE.test(line))) fail("unexpected", index);
  });
  return refs;
}

/** The refs on those lines of a damaged `packed-refs` file that are whole. */
export function legiblePackedRefs(text: ByteString): Map<ByteString, Oid> {
  const lines = splitLines(text.slice(0, text.lastIndexOf("\n") + 1)).filter((line) => REF_LINE.test(line));
  return new Map(lines.map((line) => [line.slice(41), line.slice(0, 40)]));
}

/** The text of a `packed-refs` file without these refs and the `^` lines that belong to them. */
export function withoutPackedRefs(text: ByteString, names: ReadonlySet<ByteString>): ByteString {
  let kept = "";
  let isDropped = false;
  for (const line of splitLines(text)) {
    if (!line.startsWith("^")) isDropped = REF_LINE.test(line) && names.has(line.slice(41));
    if (!isDropped) kept += `${line}\n`;
  }
  return kept;
}
