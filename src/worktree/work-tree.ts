import type { Stats } from "node:fs";
import { ReelError } from "../errors.js";
import { directoriesAt } from "../git/discover.js";
import { encodeStat } from "../git/index/entry.js";
import type { Index } from "../git/index/index.js";
import { hashChunks, hashObject } from "../git/objects/hash.js";
import { EMPTY_BLOB, type Oid } from "../git/objects/object.js";
import type { ObjectStore } from "../git/objects/store.js";
import { isInside, parentOf, type RepoPath } from "../git/paths.js";
import { RefStore } from "../git/refs/store.js";
import type { GitRepo } from "../git/repository.js";
import { precomposesUnicode } from "../git/text/unicode.js";
import { isRegular, Mode, type Version } from "../git/trees/tree.js";
import {
  type DiskPath,
  type FileStatus,
  failedWith,
  lstat,
  lstatExact,
  OpenFile,
  readFile,
  readLink,
} from "../system/disk.js";
import { Converter } from "./convert/convert.js";
import { gather } from "./convert/filter.js";
import type { Source } from "./convert/filter-process.js";
import { Attributes } from "./rules/attributes.js";
import { IgnoreRules } from "./rules/ignore.js";
import { SparseRules } from "./rules/sparse.js";
import { IndexSpellings } from "./spelling.js";

/** Files over this size are read and written in pieces. */
export const STREAMING_SIZE = 16 << 20;

export interface ReadFile extends Version {
  /** The stat data from just before the file was read. */
  readonly stat: Buffer;
}

/** Each piece is valid only until the next is asked for. */
function* piecesOf(file: OpenFile): Generator<Buffer> {
  const piece = Buffer.allocUnsafe(1 << 20);
  for (let count = file.readNext(piece); count > 0; count = file.readNext(piece)) yield piece.subarray(0, count);
}

/** The files of a repository, read beside the index that describes them. Lives for one command: it caches what it sees. */
export class WorkTree {
  readonly root: DiskPath;
  /** Where the Git directory lies among the files, if it does. It need not be called `.git`. */
  readonly gitDirectory: RepoPath | undefined;
  readonly trustsExecutableBit: boolean;
  readonly hasSymlinks: boolean;
  readonly precomposes: boolean;
  /** Set under `core.ignoreCase`. */
  readonly spellings: IndexSpellings | undefined;
  readonly sparse: SparseRules | undefined;
  /** Files that had to be read, and turned out to match the index. Their stat data spares the next reader. */
  readonly confirmed = new Map<RepoPath, ReadFile>();
  readonly #trustsChangeTime: boolean;
  readonly #realDirectories = new Map<RepoPath, boolean>([["", true]]);
  #ignore: IgnoreRules | undefined;
  #attributes: Attributes | undefined;
  #converter: Converter | undefined;

  constructor(
    readonly repo: GitRepo,
    readonly index: Index,
    /** Where `.gitattributes` files are looked for first. A checkout follows the index that it is about to write. */
    private readonly attributesFrom: "files" | "index" = "files",
  ) {
    const { config } = repo;
    this.root = repo.requireWorkTree();
    this.gitDirectory = isInside(repo.gitDir, this.root) ? repo.gitDir.slice(this.root.length + 1) : undefined;
    this.spellings = config.getBoolean("core.ignoreCase") ? new IndexSpellings(this) : undefined;
    this.precomposes = precomposesUnicode(config);
    this.trustsExecutableBit = config.getBoolean("core.fileMode") ?? true;
    this.sparse = SparseRules.of(repo);
    this.hasSymlinks = config.getBoolean("core.symlinks") ?? true;
    this.#trustsChangeTime = config.getBoolean("core.trustCtime") ?? true;
  }

  get ignore(): IgnoreRules {
    this.#ignore ??= new IgnoreRules(this.repo, this.index);
    return this.#ignore;
  }

  get attributes(): Attributes {
    this.#attributes ??= new Attributes(this.repo, (path) => {
      const onDisk = (): Buffer | undefined => (this.examine(path)?.isFile() ? readFile(this.locate(path)) : undefined);
      const indexed = (): Buffer | undefined => this.#indexedContent(path);
      return (this.attributesFrom === "files" ? (onDisk() ?? indexed()) : (indexed() ?? onDisk()))?.toString("latin1");
    });
    return this.#attributes;
  }

  get converter(): Converter {
    this.#converter ??= new Converter(this.repo, this.attributes);
    return this.#converter;
  }

  /** Whether two spellings may lead to one file. People turn `core.ignoreCase` off on disks that fold all the same. */
  get mayFold(): boolean {
    return this.spellings !== undefined || process.platform === "darwin" || process.platform === "win32";
  }

  /** Whether the index has a file or submodule at `path`, in any spelling that counts. */
  tracks(path: RepoPath): boolean {
    return this.index.find(path) >= 0 || Boolean(this.spellings?.files(path).length);
  }

  tracksInside(directory: RepoPath): boolean {
    return this.index.hasInside(directory) || this.spellings?.directory(directory) !== undefined;
  }

  locate(path: RepoPath): DiskPath {
    return path === "" ? this.root : `${this.root}/${path}`;
  }

  /** Whether `path` is a directory, reached without following a link. */
  isRealDirectory(path: RepoPath): boolean {
    let isReal = this.#realDirectories.get(path);
    if (isReal === undefined) {
      isReal = this.examine(path)?.isDirectory() ?? false;
      this.#realDirectories.set(path, isReal);
    }
    return isReal;
  }

  /** What stands at `path`. Nothing does if a file or link stands above it. */
  examine(path: RepoPath): Stats | undefined {
    return this.isRealDirectory(parentOf(path)) ? lstat(this.locate(path)) : undefined;
  }

  isNestedRepository(path: RepoPath): boolean {
    return this.#nestedRefs(path) !== undefined;
  }

  /** The commit that the repository at `path` has checked out. */
  nestedHead(path: RepoPath): Oid | undefined {
    return this.#nestedRefs(path)?.resolve("HEAD");
  }

  #nestedRefs(path: RepoPath): RefStore | undefined {
    try {
      const found = directoriesAt(`${this.locate(path)}/.git`);
      return found && new RefStore(found.gitDir, found.commonDir);
    } catch (error) {
      // A disk that fails says nothing of what is there. As in Git, a closed directory is no repository.
      if (error instanceof ReelError && (error.code !== "io" || failedWith(error, "EACCES", "ELOOP"))) return undefined;
      throw error;
    }
  }

  /** The mode that Git would record, given the one that it has. */
  modeOf(stats: Pick<Stats, "mode">, indexedMode = 0): number {
    const actual = modeOnDisk(stats);
    if (!isRegular(actual)) return actual;
    if (indexedMode === Mode.symlink && !this.hasSymlinks) return indexedMode;
    if (this.trustsExecutableBit) return actual;
    return isRegular(indexedMode) ? indexedMode : Mode.file;
  }

  /** Whether stat data alone shows that the file still holds the content of the entry at `position`. */
  isUntouched(position: number, stats: FileStatus, trustChangeTime = this.#trustsChangeTime): boolean {
    return (
      this.index.vouchesFor(position, stats, trustChangeTime) &&
      (stats.size !== 0 || this.index.oidAt(position) === EMPTY_BLOB)
    );
  }

  /** Whether what stands at `path` differs from the entry at `position`. Reads it only when stat data cannot tell. */
  differs(position: number, path: RepoPath, stats: FileStatus): boolean {
    const { index } = this;
    const mode = index.modeAt(position);
    if (this.modeOf(stats, mode) !== mode) return true;
    if (mode === Mode.gitlink) return (this.nestedHead(path) ?? index.oidAt(position)) !== index.oidAt(position);
    if (this.isUntouched(position, stats)) return false;
    const size = index.fileSizeAt(position);
    if (size !== 0 && size !== stats.size % 2 ** 32) return true;
    const file = this.read(path);
    if (file?.oid !== index.oidAt(position)) return true;
    this.confirmed.set(path, file);
    return false;
  }

  /** What staging `path` would record, without storing it. */
  versionAt(path: RepoPath): Version | undefined {
    const stats = this.examine(path);
    if (!stats) return undefined;
    const position = this.index.find(path);
    if (position >= 0 && this.index.stageAt(position) === 0 && !this.differs(position, path, stats)) {
      return this.index.entryAt(position);
    }
    return this.read(path);
  }

  /**
   * Hashes the file, link or nested repository at `path` in the form that Git stores, or with `raw` exactly as it is.
   * With `store`, the content also goes into the object store, or `into` another.
   * With `renormalize`, line endings are converted even if the index has CRLF.
   */
  read(
    path: RepoPath,
    { store = false, raw = false, renormalize = false, into = this.repo.objects } = {},
  ): ReadFile | undefined {
    const stats = lstatExact(this.locate(path));
    if (!stats) return undefined;
    const stat = encodeStat(stats);
    if (stats.isDirectory()) {
      const oid = this.nestedHead(path);
      return oid === undefined ? undefined : { mode: Mode.gitlink, oid, stat };
    }
    if (!stats.isFile() && !stats.isSymbolicLink()) return undefined;
    const bits = { mode: Number(stats.mode) };
    const mode = raw ? modeOnDisk(bits) : this.modeOf(bits, this.#indexedMode(path));
    const isVerbatim = raw || !isRegular(mode) || this.converter.isVerbatim(path);
    const streamed =
      stats.size > STREAMING_SIZE ? this.#readLarge(path, store ? into : undefined, isVerbatim) : undefined;
    if (streamed) return { mode, oid: streamed, stat };

    const whole = (): Buffer | undefined => (stats.isSymbolicLink() ? readLink : readFile)(this.locate(path));
    const bytes = stats.size > STREAMING_SIZE ? this.#inPieces(path) : whole();
    if (!bytes) return undefined;
    const data = isVerbatim ? gather(bytes) : this.#clean(path, bytes, store, renormalize);
    return { mode, oid: store ? into.write("blob", data) : hashObject("blob", data), stat };
  }

  /** The content that staging `path` would store. */
  contentOf(path: RepoPath): Buffer | undefined {
    if (this.examine(path)?.isSymbolicLink()) return readLink(this.locate(path));
    const bytes = readFile(this.locate(path));
    return bytes && !this.converter.isVerbatim(path) ? this.#clean(path, bytes, false) : bytes;
  }

  #inPieces(path: RepoPath): Source {
    return (take) => {
      const opened = OpenFile.forReading(this.locate(path));
      if (!opened) throw new ReelError("io", `'${path}' vanished while it was being read`);
      opened.use((file) => {
        for (const piece of piecesOf(file)) take(piece);
      });
    };
  }

  #clean(path: RepoPath, bytes: Buffer | Source, storing: boolean, renormalize = false): Buffer {
    return this.converter.toRepository(path, bytes, () => (renormalize ? undefined : this.#indexedContent(path)), {
      storing,
    });
  }

  /** Undefined if the content has to be converted. */
  #readLarge(path: RepoPath, store: ObjectStore | undefined, isVerbatim: boolean): Oid | undefined {
    const changed = new ReelError("io", `'${path}' changed while it was being read`, { hint: "Try again." });
    const opened = OpenFile.forReading(this.locate(path));
    if (!opened) throw changed;
    return opened.use((file) => {
      const before = file.stat();
      if (!isVerbatim && !this.converter.storesVerbatim(path, piecesOf(file))) return undefined;
      const size = Number(before.size);
      const readChunk = (target: Buffer, position: number): number => file.read(target, position);
      const oid = store ? store.writeChunks(size, readChunk) : hashChunks(size, readChunk);
      if (file.stat().mtimeNs !== before.mtimeNs) throw changed;
      return oid;
    });
  }

  #indexedMode(path: RepoPath): number | undefined {
    if (this.trustsExecutableBit && this.hasSymlinks) return undefined;
    return (this.index.get(path) ?? this.index.get(path, 2) ?? this.index.get(path, 1))?.mode;
  }

  #indexedContent(path: RepoPath): Buffer | undefined {
    const entry = this.index.get(path) ?? this.index.get(path, 2);
    return entry && isRegular(entry.mode) ? this.repo.objects.readAs(entry.oid, "blob") : undefined;
  }
}

/** The mode of a file as it is, whatever the settings say. A directory can only be recorded as a gitlink. */
export function modeOnDisk({ mode }: Pick<Stats, "mode">): number {
  const kind = mode & 0o170000;
  if (kind === Mode.directory) return Mode.gitlink;
  if (kind === Mode.symlink) return Mode.symlink;
  return mode & 0o100 ? Mode.executable : Mode.file;
}
