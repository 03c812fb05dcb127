import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";

/** A rule such as `+refs/heads/*:refs/remotes/origin/*`. */
export interface Refspec {
  readonly isForced: boolean;
  /** Written with `^`: sources that match are left out. */
  readonly isNegative: boolean;
  readonly source: ByteString;
  readonly destination: ByteString | undefined;
}

export function parseRefspec(text: ByteString): Refspec {
  const isForced = text.startsWith("+");
  const isNegative = text.startsWith("^");
  const body = isForced || isNegative ? text.slice(1) : text;
  const colon = body.lastIndexOf(":");
  const source = colon < 0 ? body : body.slice(0, colon);
  const destination = colon < 0 ? undefined : body.slice(colon + 1) || undefined;
  const stars = (side: ByteString): number => side.split("*").length - 1;
  if (stars(source) > 1 || (destination !== undefined && (isNegative || stars(destination) !== stars(source)))) {
    throw new ReelError("invalid-argument", `invalid refspec '${text}'`);
  }
  return { isForced, isNegative, source, destination };
}

/** What the `*` of `pattern` stands for in `name`; empty for an exact match, and undefined for none. */
function capture(pattern: ByteString, name: ByteString): ByteString | undefined {
  const [head = "", tail] = pattern.split("*");
  if (tail === undefined) return pattern === name ? "" : undefined;
  const fits = name.length >= head.length + tail.length && name.startsWith(head) && name.endsWith(tail);
  return fits ? name.slice(head.length, name.length - tail.length) : undefined;
}

function translate(name: ByteString, from: ByteString | undefined, to: ByteString | undefined): ByteString | undefined {
  const part = from === undefined ? undefined : capture(from, name);
  return part === undefined ? undefined : to?.replace("*", () => part);
}

function isLeftOut(refspecs: readonly Refspec[], source: ByteString): boolean {
  return refspecs.some((refspec) => refspec.isNegative && capture(refspec.source, source) !== undefined);
}

/** Where the first rule that covers `source` puts it. */
export function destinationOf(refspecs: readonly Refspec[], source: ByteString): ByteString | undefined {
  if (isLeftOut(refspecs, source)) return undefined;
  return refspecs.map((refspec) => translate(source, refspec.source, refspec.destination)).find(Boolean);
}

/** The source that the first rule that covers `destination` takes it from. */
export function sourceOf(refspecs: readonly Refspec[], destination: ByteString): ByteString | undefined {
  const source = refspecs.map((refspec) => translate(destination, refspec.destination, refspec.source)).find(Boolean);
  return source === undefined || isLeftOut(refspecs, source) ? undefined : source;
}
