// Estimates when another program did something, from the times of the files that it left and the dates that it wrote.

import type { ByteString } from "../../bytes.js";
import { isOid, type Oid, ZERO_OID } from "../../git/objects/object.js";
import { loosePath } from "../../git/objects/storage/loose.js";
import { parseTag } from "../../git/objects/tag.js";
import { parentOf } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { type DiskPath, readBytes, stat } from "../../system/disk.js";
import type { ParsedEntry, ReflogTail } from "../state/reflog-marks.js";
import { STASH_REF } from "../state/state-files.js";

/** How far apart the file times that one command leaves may lie. */
export const SLACK_MS = 2000;

export interface Moment {
  /** Milliseconds since 1970. */
  readonly atMs: number;
  /** Set if `atMs` is only the latest that it can have been. */
  readonly isBound?: boolean;
  /** Set if it is a date that git wrote, which compares only with other such dates. */
  readonly isDate?: boolean;
}

const modifiedAt = (path: DiskPath): number | undefined => stat(path)?.mtimeMs;

export class Evidence {
  /** When the log last agreed with the disk. */
  readonly sinceMs: number;
  readonly #lastEntries = new Map<string, number>();
  readonly #hasNewBranch: boolean;
  #fetchedTags: Set<ByteString> | undefined;

  constructor(
    private readonly repo: GitRepo,
    private readonly tails: ReadonlyMap<ByteString, ReflogTail>,
  ) {
    this.sinceMs = modifiedAt(`${repo.commonDir}/reel/anchor`) ?? 0;
    this.#hasNewBranch = [...tails].some(
      ([ref, { entries }]) =>
        ref.startsWith("refs/heads/") &&
        entries.some(({ from, kind }) => from === ZERO_OID || kind === "branch-rename" || kind === "branch-copy"),
    );
    for (const [ref, { entries, modifiedAtMs }] of tails) {
      const last = entries.at(-1);
      // HEAD's earlier entries can have the same key as its last.
      if (last && ref !== "HEAD") this.#lastEntries.set(keyOf(last), modifiedAtMs);
    }
  }

  /** An entry's date has whole seconds, and the user can set it. File times are finer, but `git gc` renews them. */
  ofEntry(entry: ParsedEntry): number {
    const date = entry.who.when.seconds * 1000;
    const head = this.tails.get("HEAD");
    const isLast = entry === head?.entries.at(-1);
    let written = isLast ? head.modifiedAtMs : this.#lastEntries.get(keyOf(entry));
    if (written !== undefined && this.#wasPackedBy(written)) {
      // A reset and a checkout each write a file that `git gc` leaves alone.
      const file = entry.kind === "reset" ? "ORIG_HEAD" : entry.checkout && "HEAD";
      written = isLast && file ? this.#ifNew(modifiedAt(`${this.repo.gitDir}/${file}`)) : undefined;
    }
    const isDateTrue = date > this.sinceMs - SLACK_MS && date <= Date.now();
    if (written !== undefined && (!isDateTrue || written - date < SLACK_MS)) return written;
    return (entry.makesCommit ? this.ofObject(entry.to) : undefined) ?? date;
  }

  /** When git last stored an object, if it did since the log last agreed with the disk. Storing it again renews the time. */
  ofObject(oid: Oid): number | undefined {
    return this.#ifNew(modifiedAt(loosePath(`${this.repo.commonDir}/objects`, oid)));
  }

  ofIndex(): number {
    return modifiedAt(this.repo.indexPath) ?? Date.now();
  }

  ofStashList(): number {
    const path = this.repo.refs.reflogPathOf(STASH_REF);
    return modifiedAt(path) ?? this.#ofRemoval(path);
  }

  ofWrittenRef(ref: ByteString, value: ByteString): Moment {
    const { refs, objects } = this.repo;
    const loose = modifiedAt(refs.pathOf(ref));
    if (loose !== undefined) return { atMs: loose };
    const isTag = isOid(value) && objects.header(value)?.type === "tag" && !this.wasFetched(ref);
    const tagger = isTag ? parseTag(value, objects.readAs(value, "tag")).tagger : undefined;
    if (tagger) return { atMs: tagger.when.seconds * 1000, isDate: true };
    return { atMs: this.#ofPacking() ?? Date.now(), isBound: true };
  }

  /** A deletion shows in the times of the directories that held the ref and its reflog, until something else does. */
  ofDeletedRef(ref: ByteString): Moment {
    const { refs, commonDir } = this.repo;
    const ofRefs = this.#ofRemoval(refs.pathOf(ref));
    const hasReflog = /^refs\/(?:heads|remotes)\//.test(ref);
    const atMs = Math.min(ofRefs, (hasReflog && this.#ifNew(this.#ofRemoval(refs.reflogPathOf(ref)))) || Infinity);
    const isBound = this.#wasPackedBy(atMs) && this.#ifNew(modifiedAt(`${commonDir}/objects/pack`)) !== undefined;
    if (!ref.startsWith("refs/heads/") || !(isBound || this.#hasNewBranch)) return { atMs, isBound };
    // Deleting a branch ends with rewriting the settings.
    const ofSettings = this.#ifNew(modifiedAt(`${commonDir}/config`));
    return ofSettings === undefined ? { atMs, isBound } : { atMs: Math.min(atMs, ofSettings) };
  }

  /** Whether the last fetch brought this tag. */
  wasFetched(ref: ByteString): boolean {
    const path = `${this.repo.gitDir}/FETCH_HEAD`;
    this.#fetchedTags ??= new Set(
      [...((this.#ifNew(modifiedAt(path)) && readBytes(path)) || "").matchAll(/\ttag '([^ ]+)' of /g)].map(
        ([, name]) => `refs/tags/${name}`,
      ),
    );
    return this.#fetchedTags.has(ref);
  }

  /** Whether a file time may be that of `git gc`, which touches all reflogs and directories and leaves no loose branch. */
  #wasPackedBy(time: number): boolean {
    const { refs } = this.repo;
    if (time < (this.#ofPacking() ?? Infinity)) return false;
    const branch = refs.currentBranch();
    return branch !== undefined && !stat(refs.pathOf(branch));
  }

  #ofPacking(): number | undefined {
    return this.#ifNew(modifiedAt(`${this.repo.commonDir}/packed-refs`));
  }

  #ofRemoval(path: DiskPath): number {
    const above = parentOf(path);
    return above === "" ? Date.now() : (modifiedAt(above) ?? this.#ofRemoval(above));
  }

  #ifNew(time: number | undefined): number | undefined {
    return time !== undefined && time >= this.sinceMs ? time : undefined;
  }
}

function keyOf({ from, to, who, message }: ParsedEntry): string {
  return `${from} ${to} ${who.when.seconds} ${message}`;
}
