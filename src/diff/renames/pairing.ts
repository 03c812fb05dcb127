import type { ByteString } from "../../bytes.js";
import type { Oid } from "../../git/objects/object.js";
import { baseName, type RepoPath } from "../../git/paths.js";
import type { Version } from "../../git/trees/tree.js";
import type { Fingerprint } from "../../kernels/fingerprint.js";
import type { Sample } from "../../kernels/similarity.js";

/** What is known so far about a blob. Files with the same content share one. */
export interface Content {
  readonly oid: Oid;
  readonly isBinary: boolean | undefined;
  size: number | undefined;
  print: Fingerprint | undefined;
}

export interface RenameFile {
  readonly path: RepoPath;
  readonly name: ByteString;
  /** Its id must be that of the content, even for a file that is not in the object store. */
  readonly version: Version;
  /** Set for a regular file when a context loads it. */
  content: Content | undefined;
}

export interface Source extends RenameFile {
  /** How many paths take their content from here; one of them is its own, if the file stays. */
  uses: number;
}

export interface Destination extends RenameFile {
  match: { readonly source: Source; readonly score: number } | undefined;
}

/**
 * What the passes work on, each side in path order. A pass pairs what it can and passes over what is already paired.
 * A caller narrows the work by leaving files out, as a merge does with empty files and with sources of no consequence.
 */
export interface Pairing {
  readonly sources: readonly Source[];
  readonly destinations: readonly Destination[];
  /** The lowest score that pairs two files; above 0. */
  readonly threshold: number;
  /** Whether a source may be used more than once. */
  readonly copies: boolean;
}

export function sourceAt(path: RepoPath, version: Version, stays = false): Source {
  return { path, name: baseName(path), version, content: undefined, uses: stays ? 1 : 0 };
}

export function destinationAt(path: RepoPath, version: Version): Destination {
  return { path, name: baseName(path), version, content: undefined, match: undefined };
}

/** 0 for anything but a regular file, as nothing else is scored. */
export function sizeOf(file: RenameFile): number {
  return file.content?.size ?? 0;
}

export function sampleOf(file: RenameFile): Sample {
  const print = file.content?.print;
  if (!print) throw new Error(`${file.path} has not been read`);
  return { size: sizeOf(file), print };
}

export function pair(source: Source, destination: Destination, score: number): void {
  source.uses++;
  destination.match = { source, score };
}

/** The files that can still be paired. */
export function remaining(pairing: Pairing): Pairing {
  return {
    ...pairing,
    sources: pairing.copies ? pairing.sources : pairing.sources.filter((source) => source.uses === 0),
    destinations: pairing.destinations.filter((destination) => !destination.match),
  };
}
