import { looksBinary } from "../bytes.js";
import type { RepoPath } from "../git/paths.js";
import { Mode, type Version } from "../git/trees/tree.js";
import { diffLines, type LineDiffOptions } from "./lines/diff.js";
import { linesOf, sidesOf } from "./lines/lines.js";
import { markByMyers } from "./lines/myers.js";
import type { BlobSource, FileChange } from "./renames/detect.js";

/** Git treats anything larger as binary, unread. */
const MAX_TEXT_SIZE = 512 << 20;

export interface LineCounts {
  readonly added: number;
  readonly deleted: number;
  readonly isBinary: boolean;
  /** The sizes in bytes of a binary file whose content changed. */
  readonly sizes?: readonly [before: number, after: number];
}

const NOTHING = Buffer.alloc(0);

/** What a diff compares for one side, or undefined if it is too large to be text. */
export function contentOf(blobs: BlobSource, path: RepoPath, version: Version | null): Buffer | undefined {
  if (!version) return NOTHING;
  if (version.mode === Mode.gitlink) return Buffer.from(`Subproject commit ${version.oid}\n`);
  const unstored = blobs.contentOf?.(path, version.oid);
  if (unstored || (blobs.objects?.header(version.oid)?.size ?? 0) >= MAX_TEXT_SIZE - 24) return unstored;
  return blobs.objects?.readAs(version.oid, "blob");
}

function countLines(data: Buffer): number {
  let count = 0;
  for (let at = 0; at < data.length; at = data.indexOf(10, at) + 1 || data.length) count++;
  return count;
}

export function countChangedLines(
  blobs: BlobSource,
  { path, source, before, after }: FileChange,
  options?: LineDiffOptions,
): LineCounts {
  if (before?.oid === after?.oid) return { added: 0, deleted: 0, isBinary: false };
  const [old, now] = [contentOf(blobs, source?.path ?? path, before), contentOf(blobs, path, after)];
  if (!old || !now || (blobs.isBinary?.(path) ?? (looksBinary(old) || looksBinary(now)))) {
    const sizeOf = (data: Buffer | undefined, version: Version | null): number =>
      data?.length ?? (version && blobs.objects?.header(version.oid)?.size) ?? 0;
    return { added: 0, deleted: 0, isBinary: true, sizes: [sizeOf(old, before), sizeOf(now, after)] };
  }
  if (old.length === 0 || now.length === 0)
    return { added: countLines(now), deleted: countLines(old), isBinary: false };
  const lines = [linesOf(old.toString("latin1")), linesOf(now.toString("latin1"))] as const;
  if (options) {
    const edits = diffLines(...lines, options);
    return {
      added: edits.reduce((sum, edit) => sum + edit.afterEnd - edit.afterStart, 0),
      deleted: edits.reduce((sum, edit) => sum + edit.beforeEnd - edit.beforeStart, 0),
      isBinary: false,
    };
  }
  const [a, b] = sidesOf(...lines);
  markByMyers(a, b);
  return { added: b.changeCount, deleted: a.changeCount, isBinary: false };
}

/** Whether a file that only moved or changed its mode is binary. `countChangedLines` does not read such a file. */
export function isBinaryFile(blobs: BlobSource, { path, after }: FileChange): boolean {
  const data = contentOf(blobs, path, after);
  return !data || (blobs.isBinary?.(path) ?? looksBinary(data));
}
