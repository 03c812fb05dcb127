// Merges three versions of one file's content, in the way that its driver names.
import { type ByteString, fromBuffer, looksBinary, toBuffer } from "../../bytes.js";
import type { DiffAlgorithm, WhitespaceRules } from "../../diff/lines/diff.js";
import type { RepoPath } from "../../git/paths.js";
import type { ThreeWay } from "./chunks.js";
import { type ConflictStyle, mergeTexts } from "./text.js";

export type { ConflictStyle };

/** Versions that are larger together count as binary, because a conflict between them would not fit in a string. */
const MAX_TEXT_SIZE = 500 << 20;

/** What a custom driver is given. */
export interface DriverCall extends ThreeWay<Buffer> {
  readonly path: RepoPath;
  readonly labels: ThreeWay<ByteString>;
  readonly markerSize: number;
}

export type MergeDriver = {
  readonly markerSize: number;
  /** Takes over when merge bases are merged with each other. */
  readonly recursive?: MergeDriver;
} & (
  | { readonly kind: "text" | "binary" | "union" }
  | { readonly kind: "custom"; readonly run: (call: DriverCall) => { content: Buffer; isClean: boolean } }
);

/** The driver of a file that has no attributes. */
export const TEXT_DRIVER: MergeDriver = { kind: "text", markerSize: 7 };

export interface ContentMergeOptions {
  readonly path: RepoPath;
  readonly labels: ThreeWay<ByteString>;
  readonly driver: MergeDriver;
  readonly style?: ConflictStyle;
  /** Settles conflicts for one side, except in a virtual base. */
  readonly favor?: "ours" | "theirs";
  /** Histogram unless given; Myers at the level `merge-file`. */
  readonly algorithm?: DiffAlgorithm;
  readonly whitespace?: WhitespaceRules;
  /** Lengthens the markers of a conflict that may end up inside another. */
  readonly extraMarkerSize?: number;
  readonly isVirtualBase?: boolean;
  /** `git merge-file` also joins conflicts that have no letter or digit between them. */
  readonly level?: "ort" | "merge-file";
}

interface MergedContent {
  readonly content: Buffer;
  readonly isClean: boolean;
  /** The conflict is between binary files, so `content` is just ours. Git warns that it cannot merge them. */
  readonly isBinary: boolean;
}

export function mergeContents(inputs: ThreeWay<Buffer>, options: ContentMergeOptions): MergedContent {
  const { path, labels, isVirtualBase } = options;
  const driver = (isVirtualBase && options.driver.recursive) || options.driver;
  const markerSize = options.driver.markerSize + (options.extraMarkerSize ?? 0);
  if (driver.kind === "custom") return { ...driver.run({ ...inputs, path, labels, markerSize }), isBinary: false };

  const { base, ours, theirs } = inputs;
  const favor = driver.kind === "union" ? "union" : isVirtualBase ? undefined : options.favor;
  const isTooLarge = base.length + ours.length + theirs.length > MAX_TEXT_SIZE;
  if (driver.kind === "binary" || isTooLarge || [base, ours, theirs].some(looksBinary)) {
    const chosen = isVirtualBase ? base : favor === "ours" || favor === "theirs" ? inputs[favor] : undefined;
    return { content: chosen ?? ours, isClean: chosen !== undefined, isBinary: chosen === undefined };
  }

  const isMergeFile = options.level === "merge-file";
  const { text, isClean } = mergeTexts(
    { base: fromBuffer(base), ours: fromBuffer(ours), theirs: fromBuffer(theirs) },
    {
      labels,
      markerSize,
      favor,
      style: options.style ?? "merge",
      algorithm: options.algorithm ?? (isMergeFile ? "myers" : "histogram"),
      whitespace: options.whitespace,
      joinsAcrossPunctuation: isMergeFile,
    },
  );
  return { content: toBuffer(text), isClean, isBinary: false };
}
