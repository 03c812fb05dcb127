import { type ByteString, trimEnd } from "../../bytes.js";

/** Differences in white space that do not count. Each rule includes those below it. */
export interface WhitespaceRules {
  readonly ignoreAll?: boolean;
  readonly ignoreChange?: boolean;
  readonly ignoreAtEol?: boolean;
  readonly ignoreCrAtEol?: boolean;
}

const SPACE = /[ \t\r\n]+/g;

/** Reduces a line to the part that counts, so that lines match exactly when their keys are equal. */
export function lineKeyFor(rules: WhitespaceRules = {}): (line: ByteString) => ByteString {
  if (rules.ignoreAll) return (line) => line.replace(SPACE, "");
  if (rules.ignoreChange) return (line) => trimEnd(line).replace(SPACE, " ");
  if (rules.ignoreAtEol) return trimEnd;
  if (rules.ignoreCrAtEol) return (line) => line.replace(/\r?\n$/, "");
  return (line) => line;
}
