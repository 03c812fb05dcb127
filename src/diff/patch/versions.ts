// What a file becomes when part of a change is applied to it, or taken out of it.
import { fromBuffer, toBuffer } from "../../bytes.js";
import { hashObject } from "../../git/objects/hash.js";
import { isSameKind, isSameVersion, Mode, type Version } from "../../git/trees/tree.js";
import { applyHunks } from "./apply.js";
import type { Selection } from "./choices.js";
import { reverseHunk } from "./hunk.js";

export interface Patched extends Version {
  /** Set where the object store may lack the content. */
  readonly data?: Buffer;
}

type Reader = (version: Patched | null) => Buffer;

/** Null is no file; undefined means that the selections do not apply. They are the parts of one path's change. */
export function applySelections(
  start: Version | null,
  selections: readonly Selection[],
  isReverse: boolean,
  read: Reader,
): Patched | null | undefined {
  let current: Patched | null | undefined = start;
  for (const selection of isReverse ? selections.toReversed() : selections)
    if (current !== undefined) current = applySelection(current, selection, isReverse, read);
  return current;
}

function applySelection(
  current: Patched | null,
  { change, takesMode, hunks }: Selection,
  isReverse: boolean,
  read: Reader,
): Patched | null | undefined {
  const [from, to] = isReverse ? [change.after, change.before] : [change.before, change.after];
  if (from && current ? !isSameKind(from.mode, current.mode) : !isSameVersion(from, current)) return undefined;
  // A deletion is all or nothing, and may be of a binary file.
  if (!change.after) return from?.oid === current?.oid ? to : undefined;
  const mode = (current && !takesMode ? current : to)?.mode ?? Mode.file;
  if (current && to && hunks.length === 0) return { ...current, mode };

  const text = applyHunks(fromBuffer(read(current)), isReverse ? hunks.map(reverseHunk) : hunks);
  if (text === undefined) return undefined;
  if (!to) return text === "" ? null : undefined;
  if (mode === Mode.gitlink) {
    const oid = /^Subproject commit ([0-9a-f]{40})\n$/.exec(text)?.[1];
    return oid === undefined ? undefined : { mode, oid };
  }
  const data = toBuffer(text);
  return { mode, oid: hashObject("blob", data), data };
}
