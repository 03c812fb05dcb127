import type { ObjectReader, Oid } from "../../git/objects/object.js";
import { joinPath, type RepoPath } from "../../git/paths.js";
import { isSameVersion, type Version } from "../../git/trees/tree.js";
import { alignTrees, requireMergeableDepth } from "../align.js";

/** A file that only one of two trees has. Its path is put together only if it is needed. */
export interface SurveyedFile {
  readonly directory: RepoPath;
  readonly name: string;
  readonly version: Version;
  readonly isAdded: boolean;
}

/** What one side deleted and added in a directory that the other side left alone. */
export interface Survey {
  readonly before: Oid | undefined;
  readonly after: Oid | undefined;
  /** In the order of the walk. */
  readonly items: readonly (SurveyedFile | Survey)[];
  /** How many entries opening the directory would add to the merge. */
  readonly size: number;
}

/**
 * Keeps the last survey of each directory. From one pick to the next, only the directories above the files that the
 * last pick changed are read again, however many files have moved.
 */
export class Surveyor {
  private readonly known = new Map<RepoPath, Survey>();

  constructor(private readonly objects: ObjectReader) {}

  survey(directory: RepoPath, before: Version | undefined, after: Version | undefined): Survey {
    const known = this.known.get(directory);
    if (known && known.before === before?.oid && known.after === after?.oid) return known;
    requireMergeableDepth(directory);
    const rows = alignTrees(this.objects, [before, after]);
    const items: (SurveyedFile | Survey)[] = [];
    let size = rows.length;
    for (const { name, versions } of rows) {
      const old = versions[0];
      const now = versions[1];
      if (isSameVersion(old, now)) continue;
      const oldFile = old?.isDirectory ? undefined : old;
      const newFile = now?.isDirectory ? undefined : now;
      const version = oldFile ?? newFile;
      if (version && !(oldFile && newFile)) items.push({ directory, name, version, isAdded: !oldFile });
      if (old === oldFile && now === newFile) continue;
      const inner = this.survey(joinPath(directory, name), oldFile ? undefined : old, newFile ? undefined : now);
      items.push(inner);
      size += inner.size;
    }
    const survey = { before: before?.oid, after: after?.oid, items, size };
    this.known.set(directory, survey);
    return survey;
  }
}

export function forEachSurveyed(surveys: Survey["items"], visit: (file: SurveyedFile) => void): void {
  for (const item of surveys) {
    if ("items" in item) forEachSurveyed(item.items, visit);
    else visit(item);
  }
}
