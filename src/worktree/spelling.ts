// Where case is ignored, one file answers to many spellings of its name.

import type { Stats } from "node:fs";
import { type ByteString, fromText, isAscii, lowerAscii, toText } from "../bytes.js";
import type { Index } from "../git/index/index.js";
import { baseName, joinPath, parentOf, type RepoPath } from "../git/paths.js";
import type { FileStatus } from "../system/disk.js";

interface Files {
  readonly index: Index;
  examine(path: RepoPath): Stats | undefined;
}

/** File systems fold all letters, and some fold accents too. Git knows only of ASCII. */
function fold(path: RepoPath): ByteString {
  return isAscii(path) ? path.toLowerCase() : fromText(toText(path).normalize("NFC").toLowerCase());
}

/** Equal for two paths exactly if they are spellings of one name, and lead to one file. */
export function directoryEntryKey(path: RepoPath, { ino }: Pick<FileStatus, "ino">): ByteString {
  return `${ino} ${fold(path)}`;
}

/** Whether the file system takes two different paths for the same. */
export function areAliases(workTree: Files, a: RepoPath, b: RepoPath): boolean {
  if (a === b || fold(a) !== fold(b)) return false;
  const [first, second] = [workTree.examine(a), workTree.examine(b)];
  return first !== undefined && first.ino === second?.ino;
}

interface Spellings {
  readonly files: Map<ByteString, RepoPath[]>;
  readonly directories: Map<ByteString, RepoPath[]>;
}

/** Finds the index's spelling of paths, under `core.ignoreCase`. Only the directories that are asked about are read. */
export class IndexSpellings {
  /** By folded directory, what all its spellings hold. */
  readonly #children = new Map<ByteString, Spellings>();

  constructor(private readonly workTree: Files) {}

  /** The tracked files that `path` may mean. */
  files(path: RepoPath): RepoPath[] {
    return this.#find(path, "files");
  }

  /** The tracked directory that `path` means, if any. */
  directory(path: RepoPath): RepoPath | undefined {
    const found = path === "" ? [""] : this.#find(path, "directories");
    return found.includes(path) ? path : found[0];
  }

  /** The path under which a new file is tracked: in directories that are spelled as the index has them. */
  forNewFile(path: RepoPath): RepoPath {
    const parent = parentOf(path);
    return joinPath(this.directory(parent) ?? this.forNewFile(parent), baseName(path));
  }

  #find(path: RepoPath, kind: keyof Spellings): RepoPath[] {
    const candidates = this.#childrenOf(parentOf(path))[kind].get(fold(baseName(path))) ?? [];
    return candidates.filter(
      (other) => lowerAscii(other) === lowerAscii(path) || areAliases(this.workTree, other, path),
    );
  }

  #childrenOf(directory: RepoPath): Spellings {
    const known = this.#children.get(fold(directory));
    if (known) return known;
    const { index } = this.workTree;
    const children: Spellings = { files: new Map(), directories: new Map() };
    const spellings =
      directory === "" ? [""] : this.#childrenOf(parentOf(directory)).directories.get(fold(baseName(directory)));
    for (const spelling of spellings ?? []) {
      const { start, end } = index.rangeInside(spelling);
      for (let position = start; position < end; ) {
        const path = index.pathAt(position);
        const slash = path.indexOf("/", spelling.length + 1);
        const child = slash < 0 ? path : path.slice(0, slash);
        const [map, name] = [slash < 0 ? children.files : children.directories, fold(baseName(child))];
        map.set(name, [...(map.get(name) ?? []), child]);
        position = slash < 0 ? position + 1 : Math.max(position + 1, index.rangeInside(child).end);
      }
    }
    this.#children.set(fold(directory), children);
    return children;
  }
}
