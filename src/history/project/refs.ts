// Writes refs and their reflogs in Git's formats.
import { posix } from "node:path";
import type { ByteString } from "../../bytes.js";
import type { LockSet } from "../../git/locks.js";
import type { Oid } from "../../git/objects/object.js";
import { ancestorsOf } from "../../git/paths.js";
import { isPerWorktree } from "../../git/refs/names.js";
import { withoutPackedRefs } from "../../git/refs/packed.js";
import type { RefValue } from "../../git/refs/store.js";
import type { GitRepo } from "../../git/repository.js";
import type { DiskPath } from "../../system/disk.js";
import * as disk from "../../system/disk.js";
import type { Event } from "../log/events.js";
import { isMarked } from "../state/reflog-marks.js";
import { type MapChange, mapChanges, type State } from "../state/state.js";

interface ReflogUpdate {
  /** A blob to start from, null to start from nothing, or undefined to add to what is there. */
  base: Oid | null | undefined;
  lines: ByteString;
}

export class RefWriter {
  readonly changes: MapChange<RefValue>[];
  readonly reflogs = new Map<ByteString, ReflogUpdate>();
  readonly #deleted: Set<ByteString>;
  /** Reflogs whose files were created or replaced, rather than added to. */
  readonly #renamedReflogs = new Set<ByteString>();
  readonly #packedRefs: DiskPath;

  constructor(
    private readonly repo: GitRepo,
    from: State,
    to: State,
    events: readonly Event[],
  ) {
    this.changes = mapChanges(from.refs, to.refs);
    if (from.head !== to.head) this.changes.push({ name: "HEAD", from: from.head, to: to.head });
    this.#deleted = new Set(this.changes.filter((change) => change.to === null).map(({ name }) => name));
    this.#packedRefs = `${repo.commonDir}/packed-refs`;
    for (const event of events) {
      if (event.type === "ReflogReplaced") this.reflogs.set(event.ref, { base: event.to, lines: "" });
      if (event.type !== "ReflogAppended") continue;
      const update = this.reflogs.get(event.ref) ?? { base: undefined, lines: "" };
      this.reflogs.set(event.ref, { ...update, lines: update.lines + event.line });
    }
  }

  get names(): ByteString[] {
    return [...new Set([...this.changes.map(({ name }) => name), ...this.reflogs.keys()])];
  }

  /** `a/b` cannot be locked while `a` is a file; until that is deleted, its own lock keeps others out. */
  get lockTargets(): DiskPath[] {
    const lockable = this.names.filter((name) => !ancestorsOf(name).some((above) => this.#deleted.has(above)));
    return [
      ...lockable.map((name) => this.repo.refs.pathOf(name)),
      ...(this.#deleted.size > 0 ? [this.#packedRefs] : []),
    ];
  }

  /** The files and directories to sync once the refs are written. Only reflogs that have marks are among them. */
  get touched(): DiskPath[] {
    const { refs, gitDir, commonDir } = this.repo;
    const isNewOrGone = new Set(this.changes.flatMap(({ name, from, to }) => (from && to ? [] : [name])));
    const above = (name: ByteString, path: DiskPath, all: boolean): DiskPath[] =>
      all ? directoriesUpTo(path, isPerWorktree(name) ? gitDir : commonDir) : [posix.dirname(path)];
    return this.names.flatMap((name) => {
      const reflog = refs.reflogPathOf(name);
      const hasNewReflog = isNewOrGone.has(name) || this.#renamedReflogs.has(name);
      return [
        ...above(name, refs.pathOf(name), isNewOrGone.has(name)),
        ...(isMarked(name) ? [reflog, ...(hasNewReflog ? above(name, reflog, true) : [])] : []),
      ];
    });
  }

  /** Removes refs and writes reflogs, then returns the content of the ref files that remain to be put in place. */
  prepare(locks: LockSet): Map<DiskPath, ByteString> {
    const { refs } = this.repo;
    // The packed entry goes first: were the loose file to go first, the old packed value would show through.
    if ([...this.#deleted].some((name) => refs.isPacked(name))) {
      locks.replaceInPlace(this.#packedRefs, withoutPackedRefs(disk.readBytes(this.#packedRefs) ?? "", this.#deleted));
      locks.syncWhileLocked();
    }
    for (const name of this.#deleted) {
      disk.removeFile(refs.pathOf(name));
      disk.removeFile(refs.reflogPathOf(name));
      locks.release(refs.pathOf(name));
      for (const above of ancestorsOf(name).slice(2).reverse()) {
        disk.removeEmptyDirectory(refs.pathOf(above));
        disk.removeEmptyDirectory(refs.reflogPathOf(above));
      }
    }
    for (const [name, update] of this.reflogs) if (!this.#deleted.has(name)) this.#writeReflog(locks, name, update);

    const contents = new Map<DiskPath, ByteString>();
    for (const { name, from, to } of this.changes) {
      // Git leaves the directories of deleted refs behind, where a new ref may need its file.
      if (from === null) disk.removeEmptyTree(refs.pathOf(name));
      if (to !== null) contents.set(refs.pathOf(name), `${to}\n`);
    }
    return contents;
  }

  #writeReflog(locks: LockSet, name: ByteString, { base, lines }: ReflogUpdate): void {
    const path = this.repo.refs.reflogPathOf(name);
    const isNew = !disk.stat(path)?.isFile();
    if (isNew || base !== undefined) this.#renamedReflogs.add(name);
    if (isNew) {
      disk.removeEmptyTree(path);
      disk.makeDirectory(posix.dirname(path));
    }
    if (base === undefined) disk.appendLines(path, lines);
    else locks.replaceInPlace(path, (base ? this.repo.objects.readAs(base, "blob").toString("latin1") : "") + lines);
  }
}

/** The directories above `path`, as far as `top`. A new or removed name is durable once they are synced. */
export function directoriesUpTo(path: DiskPath, top: DiskPath): DiskPath[] {
  return [top, ...ancestorsOf(path.slice(top.length + 1)).map((above) => `${top}/${above}`)];
}
