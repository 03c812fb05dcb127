import type { ByteString } from "../../bytes.js";
import { baseName, type RepoPath } from "../../git/paths.js";
import type { Version } from "../../git/trees/tree.js";

export interface RenameFile {
  readonly path: RepoPath;
  readonly name: ByteString;
  /** Its id must be that of the content, even for a file that is not in the object store. */
  readonly version: Version;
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
  return { path, name: baseName(path), version, uses: stays ? 1 : 0 };
}

export function destinationAt(path: RepoPath, version: Version): Destination {
  return { path, name: baseName(path), version, match: undefined };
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
