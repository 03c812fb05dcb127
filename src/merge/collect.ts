// The first phase: walks the three trees, settles what is plain, and notes what the search for renames will need.
import { ReelError } from "../errors.js";
import { joinPath, parentOf, type RepoPath } from "../git/paths.js";
import { isSameVersion, Mode, type Version } from "../git/trees/tree.js";
import { alignTrees, type Row, requireMergeableDepth } from "./align.js";
import { inHashOrder } from "./hash-order.js";
import type { MergeTrees } from "./settings.js";
import {
  BASE,
  type MergeState,
  OURS,
  otherSide,
  type PathEntry,
  pathEntry,
  SIDES,
  type Side,
  THEIRS,
} from "./state.js";

interface FileAt {
  readonly path: RepoPath;
  readonly version: Version;
}

/** What one side did to the base, as far as the walk has seen. Files are in the order of the walk. */
export class SideChanges {
  readonly deleted: FileAt[] = [];
  readonly added: FileAt[] = [];
  /**
   * The deleted files whose new name can change the result: for their `content`, as the other side changed or deleted
   * them too, or for their `location`, as they help to decide where a directory went.
   */
  readonly relevant = new Map<RepoPath, "content" | "location">();
  /**
   * The directories that are gone. Where one went matters for `itself` if the other side added a file directly in it,
   * and for an `ancestor` if it lies in such a directory.
   */
  readonly removedDirectories = new Map<RepoPath, "itself" | "ancestor" | "nothing">();
  /** Unopened directories that only this side changed. They matter only as places that a file may have moved to. */
  readonly postponed = new Map<RepoPath, Watch>();
}

/**
 * Whether the walk is inside a directory that one side removed: `none` if not; the side that kept it, while that side
 * has added no file; and `moving` from a directory to which it has, downwards.
 */
type Watch = "none" | Side | "moving";

export class Collector {
  readonly changes: Readonly<Record<Side, SideChanges>> = { [OURS]: new SideChanges(), [THEIRS]: new SideChanges() };
  private isWanted: (directory: RepoPath) => boolean = () => false;

  constructor(private readonly state: MergeState) {}

  /** Opens only the directories that both sides changed, and those whose move must be decided. */
  walk({ base, ours, theirs }: MergeTrees): void {
    const roots = [base, ours, theirs].map((oid) => ({ mode: Mode.directory, oid }));
    this.open("", roots, "none");
  }

  /** Opens the wanted ones of a side's postponed directories, and takes the others whole from that side. */
  finish(side: Side, isWanted: (directory: RepoPath) => boolean): void {
    const { postponed } = this.changes[side];
    this.isWanted = isWanted;
    for (const path of inHashOrder(postponed.keys()).filter(isWanted)) {
      this.open(path, this.state.entryAt(path).directories, postponed.get(path) ?? "none");
      postponed.delete(path);
    }
    for (const path of postponed.keys()) {
      const entry = this.state.entryAt(path);
      entry.settled = entry.directories[side] ?? entry.files[side] ?? null;
    }
    postponed.clear();
  }

  private open(directory: RepoPath, trees: readonly (Version | undefined)[], watch: Watch): void {
    requireMergeableDepth(directory);
    const rows = alignTrees(this.state.objects, trees);
    const isMoving = typeof watch === "number" && rows.some((row) => isFileOnlyOf(watch, row));
    for (const row of rows) {
      const path = joinPath(directory, row.name);
      if (this.state.entries.has(path))
        throw new ReelError("corrupt-index", `cannot merge a tree that has duplicate entries for ${path}`);
      this.visit(path, row, isMoving ? "moving" : watch);
    }
  }

  private visit(path: RepoPath, { versions }: Row, outerWatch: Watch): void {
    const [base, ours, theirs] = versions;
    const winner = winnerAmong(base, ours, theirs);
    const isFileEverywhere = versions.every((version) => version && !version.isDirectory);
    const isUnchanged = isSameVersion(base, ours) && isSameVersion(base, theirs);
    // A file that is missing from one tree may be one end of a rename, and a directory may hold such files.
    if (winner && (isFileEverywhere || isUnchanged)) {
      this.state.entries.set(path, pathEntry(path, versions[winner]));
      return;
    }
    const entry = pathEntry(path);
    this.state.entries.set(path, entry);
    for (const [tree, version] of versions.entries()) {
      (version?.isDirectory ? entry.directories : entry.files)[tree] = version;
    }
    entry.winner = winnerAmong(...entry.files);
    const watch = this.noteRemovedDirectory(path, entry, outerWatch);
    this.noteFiles(path, entry, watch);
    if (!entry.directories.some(Boolean)) return;

    const changer = SIDES.find((side) => isSameVersion(base, versions[otherSide(side)]));
    const isAlone = changer !== undefined && (base !== undefined || !entry.files.some(Boolean));
    if (isAlone && watch !== "moving" && !this.isWanted(path)) this.changes[changer].postponed.set(path, watch);
    else this.open(path, entry.directories, watch);
  }

  /** Returns the watch for this path and all below it. */
  private noteRemovedDirectory(path: RepoPath, { directories }: PathEntry, watch: Watch): Watch {
    if (!directories[BASE]) return watch;
    const [remover, second] = SIDES.filter((side) => !directories[side]);
    for (const side of [remover, second]) {
      if (side) this.changes[side].removedDirectories.set(path, watch === "moving" ? "ancestor" : "nothing");
    }
    return watch !== "moving" && remover && !second ? otherSide(remover) : watch;
  }

  private noteFiles(path: RepoPath, { files, winner }: PathEntry, watch: Watch): void {
    const base = files[BASE];
    for (const side of SIDES) {
      const changes = this.changes[side];
      const version = files[side];
      if (base && !version) {
        changes.deleted.push({ path, version: base });
        if (!winner || watch === "moving") changes.relevant.set(path, winner ? "location" : "content");
      } else if (version && !base) {
        changes.added.push({ path, version });
        const other = otherSide(side);
        if (watch === "moving" && !files[other]) this.changes[other].removedDirectories.set(parentOf(path), "itself");
      }
    }
  }
}

/** If two of the versions exist and are the same, the side whose version, or lack of one, stands. */
function winnerAmong(base?: Version, ours?: Version, theirs?: Version): Side | undefined {
  if (base && isSameVersion(base, ours)) return THEIRS;
  return theirs && (isSameVersion(base, theirs) || isSameVersion(ours, theirs)) ? OURS : undefined;
}

function isFileOnlyOf(side: Side, { versions }: Row): boolean {
  return versions.every((version, tree) => (version?.isDirectory === false) === (tree === side));
}
