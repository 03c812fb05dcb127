// Brings the disk from one state to another: files, index, refs, reflogs, state files and settings.

import { posix } from "node:path";
import type { ByteString } from "../../bytes.js";
import { type ReelError, unlessFailing } from "../../errors.js";
import { setValues, valuesIn } from "../../git/config/edit.js";
import { writeIndexTree } from "../../git/index/as-tree.js";
import type { IndexEntry } from "../../git/index/entry.js";
import type { Index } from "../../git/index/index.js";
import { isCurrent } from "../../git/index/read.js";
import { type StatEdits, serializeIndex } from "../../git/index/write.js";
import type { LockSet } from "../../git/locks.js";
import { ancestorsOf, type RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import type { Monitor } from "../../progress.js";
import { type DiskPath, lstat, readBytes, removeEmptyDirectory, removeFile, syncAll } from "../../system/disk.js";
import { type ReadFile, WorkTree } from "../../worktree/work-tree.js";
import type { FilePlan } from "../../worktree/write/file-plan.js";
import { FileWriter, type WrittenFile } from "../../worktree/write/file-writer.js";
import type { ConfigChanged, Event } from "../log/events.js";
import { withoutCredentials } from "../log/records.js";
import { indexStateOf } from "../state/index-state.js";
import { branchOf, indexChange, type MapChange, mapChanges, type State } from "../state/state.js";
import { readStateFile, STASH_LIST, stateFileContent, stateFilePath } from "../state/state-files.js";
import { findRacyEdits, freshStats } from "./index-file.js";
import { directoriesUpTo, RefWriter } from "./refs.js";

/** A sync takes about a millisecond. More files are left to the system, as Git leaves all; their content is in objects. */
const MAX_SYNCED_FILES = 200;

export interface DiskChange {
  readonly from: State;
  readonly to: State;
  /** For the changes that `from` and `to` do not show: reflog lines, ORIG_HEAD and settings. */
  readonly events: readonly Event[];
  /** The new values of settings in full. In events, URLs have lost their user and password. */
  readonly settings?: ReadonlyMap<ByteString, readonly ByteString[]>;
  /** The index as it was read. */
  readonly oldIndex: Index;
  /** The index to write, if any. */
  readonly newIndex: Index | undefined;
  readonly files: FilePlan | undefined;
  /** New stat data for entries of the old index whose files were found unchanged. */
  readonly confirmed?: ReadonlyMap<RepoPath, ReadFile> | undefined;
}

export class Publisher {
  readonly refs: RefWriter;
  readonly #stateFiles: MapChange<ByteString>[];
  readonly #settings: ConfigChanged[];
  readonly #configPath: DiskPath;
  readonly #fileWriter: FileWriter | undefined;

  constructor(
    private readonly repo: GitRepo,
    private readonly change: DiskChange,
  ) {
    const { from, to, events, files, oldIndex, newIndex } = change;
    this.refs = new RefWriter(repo, from, to, events);
    this.#stateFiles = mapChanges(from.files, to.files);
    this.#settings = events.filter((event) => event.type === "ConfigChanged");
    this.#configPath = `${repo.commonDir}/config`;
    this.#fileWriter = files && new FileWriter(files, new WorkTree(repo, newIndex ?? oldIndex, "index"));
  }

  /** Finds what would fail, while nothing has changed. */
  check(): void {
    this.#fileWriter?.prepare();
    for (const { name, to } of this.#stateFiles) if (to !== null) stateFileContent(this.repo, name, to);
    if (this.change.newIndex) writeIndexTree(this.repo.objects, this.change.newIndex);
  }

  async lock(locks: LockSet): Promise<void> {
    const { repo, change } = this;
    await locks.acquire([
      ...(change.newIndex || change.files ? [repo.indexPath] : []),
      ...this.refs.lockTargets,
      ...(this.#settings.length > 0 ? [this.#configPath] : []),
    ]);
  }

  /** Whether the disk is still as it was when the change was planned. Ask with the locks held. */
  isStillValid(): boolean {
    const { repo, change } = this;
    const { from } = change;
    const valueOnDisk = (name: ByteString): ByteString | null => {
      return unlessFailing(["corrupt-ref"], () => repo.refs.read(name)) ?? null;
    };
    const config = this.#settings.length > 0 ? (readBytes(this.#configPath) ?? "") : "";
    const firstSettings = this.#settings.filter(
      ({ name }, place, all) => all.findIndex((e) => e.name === name) === place,
    );
    return (
      ["HEAD", branchOf(from) ?? "HEAD", ...this.refs.names].every(
        (name) => valueOnDisk(name) === (name === "HEAD" ? from.head : (from.refs.get(name) ?? null)),
      ) &&
      (!(change.newIndex || change.files) || this.#isIndexAsPlanned()) &&
      this.#stateFiles.every((file) => (readStateFile(repo, file.name) ?? null) === file.from) &&
      firstSettings.every(
        (setting) => valuesIn(config, setting.name).map(withoutCredentials).join("\0") === setting.from.join("\0"),
      )
    );
  }

  /** An editor that runs `git status` rewrites the index all the time, with nothing new but stat data. */
  #isIndexAsPlanned(): boolean {
    const { repo, change } = this;
    if (isCurrent(change.oldIndex, repo.indexPath)) return true;
    return indexChange(change.from.index, indexStateOf(repo.objects, repo.readIndex())).length === 0;
  }

  /** Writes everything. Returns the failures of single files, which do not stop the rest. */
  async write(locks: LockSet, monitor?: Monitor): Promise<readonly ReelError[]> {
    const { repo, change } = this;
    const racyEdits = change.newIndex && repo.workTree ? findRacyEdits(new WorkTree(repo, change.oldIndex)) : [];
    await this.#fileWriter?.write(monitor);

    const contents = new Map<DiskPath, Uint8Array | ByteString>();
    if (change.newIndex)
      contents.set(repo.indexPath, serializeIndex(change.newIndex, repo, this.#statsFor(change.newIndex, racyEdits)));
    for (const [path, content] of this.refs.prepare(locks)) contents.set(path, content);
    if (this.#settings.length > 0) {
      const edit = (text: ByteString, { name, to }: ConfigChanged): ByteString =>
        setValues(text, name, change.settings?.get(name) ?? to);
      contents.set(this.#configPath, this.#settings.reduce(edit, readBytes(this.#configPath) ?? ""));
    }
    await locks.replace(contents);
    this.#writeStateFiles(locks);
    // Sync before the anchor moves. If a power cut undid a rename later, that would look like another program's work.
    locks.releaseAll();
    await syncAll(this.#touched());
    if (this.#settings.length > 0 || change.from.head !== change.to.head) repo.reloadConfig();
    return this.#fileWriter?.failures ?? [];
  }

  #touched(): DiskPath[] {
    const { repo, change } = this;
    const { gitDir, commonDir, workTree = "" } = repo;
    const paths = [
      ...(change.files?.writes.map(({ path }) => path) ?? []),
      ...(change.files ? [...change.files.renames, ...change.files.carried].flat() : []),
    ];
    const files = paths.length > MAX_SYNCED_FILES ? [] : paths.map((path) => `${workTree}/${path}`);
    return [
      // A link is part of its directory, and opening it would follow it.
      ...files.filter((path) => lstat(path)?.isFile()),
      ...files.flatMap((path) => directoriesUpTo(path, workTree)).filter((path) => lstat(path)?.isDirectory()),
      ...this.#stateFiles.flatMap(({ name }) =>
        directoriesUpTo(stateFilePath(repo, name), name === STASH_LIST ? commonDir : gitDir),
      ),
      ...this.refs.touched,
      ...(this.#settings.length > 0 ? [commonDir] : []),
      gitDir,
    ];
  }

  #statsFor(index: Index, racyEdits: readonly IndexEntry[]): StatEdits | undefined {
    if (this.repo.workTree === undefined) return undefined;
    const written = new Map<RepoPath, WrittenFile>();
    for (const [path, file] of this.change.confirmed ?? []) written.set(path, { content: file, stat: file.stat });
    for (const [path, file] of this.#fileWriter?.written ?? []) written.set(path, file);
    return freshStats(new WorkTree(this.repo, index), this.change.oldIndex, written, racyEdits);
  }

  #writeStateFiles(locks: LockSet): void {
    const { repo } = this;
    const origHead = this.change.events.findLast((event) => event.type === "OrigHeadSet");
    const files = [
      ...this.#stateFiles,
      ...(origHead ? [{ name: "ORIG_HEAD", to: origHead.to && `${origHead.to}\n` }] : []),
    ];
    for (const { name, to } of files) {
      const path = stateFilePath(repo, name);
      if (to === null) removeFile(path);
      else locks.replaceInPlace(path, stateFileContent(repo, name, to));
    }
    // Git takes the mere presence of such a directory for an operation in progress.
    const emptied = files.flatMap(({ name, to }) => (to === null && name !== STASH_LIST ? ancestorsOf(name) : []));
    for (const directory of [...new Set(emptied)].sort().reverse())
      removeEmptyDirectory(posix.join(repo.gitDir, directory));
  }
}
