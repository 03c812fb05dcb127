// The library speaks ordinary strings and the engine bytes. A byte that is not UTF-8 crosses as a lone surrogate,
// from U+DC80 to U+DCFF, so that any name which comes out can be passed back in.
import { isUtf8 } from "node:buffer";
import { type ByteString, fromText, isAscii, type Text, toBuffer, toText } from "../bytes.js";
import { isPlainObject } from "../validate.js";

const ESCAPE_BASE = 0xdc00;
const SEQUENCE_OR_BYTE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

export function textOf(bytes: ByteString): Text {
  if (isAscii(bytes)) return bytes as string;
  return bytes.replace(SEQUENCE_OR_BYTE, (found) =>
    isUtf8(toBuffer(found))
      ? toText(found)
      : String.fromCharCode(...[...toBuffer(found)].map((byte) => ESCAPE_BASE + byte)),
  );
}

export function bytesOf(text: Text): ByteString {
  return text
    .split(/([\udc80-\udcff])/u)
    .map((part, place) => (place % 2 ? String.fromCharCode(part.charCodeAt(0) - ESCAPE_BASE) : fromText(part)))
    .join("");
}

function mapLeaves<T>(value: T, convert: (leaf: unknown) => unknown): T {
  if (Array.isArray(value)) return value.map((item) => mapLeaves(item, convert)) as T;
  if (!isPlainObject(value)) return convert(value) as T;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, mapLeaves(field, convert)])) as T;
}

/** A copy of plain data from the engine, for the caller. */
export function asText<T>(value: T): T {
  return mapLeaves(value, (leaf) => (typeof leaf === "string" ? textOf(leaf) : leaf));
}

/** The operands of a call as a program gives them. They must pass `asBytes` before the engine will take them. */
export type InText<T> = T extends string
  ? string extends T
    ? Text
    : T
  : T extends readonly unknown[]
    ? { [Place in keyof T]: InText<T[Place]> }
    : T;

type Listener = (heard: unknown) => unknown;

/** A copy of the caller's plain data, for the engine. `adapt` makes what stands for each listener in it. */
export function asBytes<T>(value: T, adapt = (listener: Listener): Listener => listener): T {
  return mapLeaves(value, (leaf) => {
    if (typeof leaf === "function") return adapt(leaf as Listener);
    if (leaf instanceof Uint8Array) return Uint8Array.from(leaf);
    return typeof leaf === "string" ? bytesOf(leaf) : leaf;
  });
}
