// What one side deleted and added in directories that the other side left alone. There can be tens of thousands of
// such files, of which a pick needs a few, so each is held as two numbers until it is asked for.
import type { ByteString } from "../../bytes.js";
import type { Destination } from "../../diff/renames/pairing.js";
import type { ObjectReader, Oid } from "../../git/objects/object.js";
import { joinPath, type RepoPath } from "../../git/paths.js";
import { isSameVersion, type TreeEntry, type Version } from "../../git/trees/tree.js";
import { alignTrees, type Row, requireMergeableDepth } from "../align.js";
import { fnv1 } from "../hash-order.js";

export const BUCKETS = 1 << 18;

export function nameBucket(name: ByteString): number {
  return fnv1(name) & (BUCKETS - 1);
}

export function contentBucket(oid: Oid): number {
  return fnv1(oid, 8) & (BUCKETS - 1);
}

export interface SurveyedFile {
  readonly path: RepoPath;
  readonly version: Version;
  readonly isAdded: boolean;
  readonly contentBucket: number;
  /** Kept once the file has been searched, as it leads to the file's size and fingerprint. */
  destination: Destination | undefined;
}

type Trees = readonly [before: Version | undefined, after: Version | undefined];

const DELETED = 0;
const ADDED = 1;
const DIRECTORY = 2;

export interface Survey {
  readonly directory: RepoPath;
  readonly trees: Trees;
  /** Holds on to the two trees, for listing the files. */
  readonly reader: ObjectReader;
  /** In the order of the walk: `DIRECTORY` for the next of `inner`, or `DELETED` or `ADDED` and a file's two buckets. */
  readonly codes: readonly number[];
  readonly inner: readonly Survey[];
  /** How many entries opening the directory would add to the merge. */
  readonly size: number;
  files: readonly SurveyedFile[] | undefined;
}

/**
 * Keeps the last survey of each directory. From one pick to the next, only the directories above the files that the
 * last pick changed are read again, however many files have moved.
 */
export class Surveyor {
  private readonly known = new Map<RepoPath, Survey>();

  constructor(private readonly objects: ObjectReader) {}

  survey(directory: RepoPath, trees: Trees): Survey {
    const known = this.known.get(directory);
    if (known?.trees.every((tree, index) => tree?.oid === trees[index]?.oid)) return known;
    requireMergeableDepth(directory);
    const reader = holding(this.objects);
    const rows = alignTrees(reader, trees);
    const codes: number[] = [];
    const inner: Survey[] = [];
    let size = rows.length;
    for (const row of rows) {
      const old = row.versions[0];
      const now = row.versions[1];
      const file = loneFile(row);
      if (file) codes.push(file === now ? ADDED : DELETED, nameBucket(row.name), contentBucket(file.oid));
      if (!(old?.isDirectory || now?.isDirectory) || isSameVersion(old, now)) continue;
      const below = this.survey(joinPath(directory, row.name), [
        old?.isDirectory ? old : undefined,
        now?.isDirectory ? now : undefined,
      ]);
      codes.push(DIRECTORY);
      inner.push(below);
      size += below.size;
    }
    const survey = { directory, trees, reader, codes, inner, size, files: undefined };
    this.known.set(directory, survey);
    return survey;
  }
}

/** Shows `isWanted` every file, in the order of the walk, and returns those that it wants. */
export function scanSurveys(
  surveys: readonly Survey[],
  isWanted: (nameBucket: number, contentBucket: number, isAdded: boolean) => boolean,
): SurveyedFile[] {
  const wanted: SurveyedFile[] = [];
  const scan = (survey: Survey): void => {
    const { codes, inner } = survey;
    for (let at = 0, files = 0, directories = 0; at < codes.length; ) {
      const code = codes[at++];
      if (code === DIRECTORY) {
        scan(inner[directories++] as Survey);
        continue;
      }
      if (isWanted(codes[at] ?? 0, codes[at + 1] ?? 0, code === ADDED))
        wanted.push(filesOf(survey)[files] as SurveyedFile);
      files++;
      at += 2;
    }
  };
  for (const survey of surveys) scan(survey);
  return wanted;
}

function filesOf(survey: Survey): readonly SurveyedFile[] {
  if (survey.files) return survey.files;
  const files: SurveyedFile[] = [];
  for (const row of alignTrees(survey.reader, survey.trees)) {
    const version = loneFile(row);
    if (!version) continue;
    const path = joinPath(survey.directory, row.name);
    const isAdded = version === row.versions[1];
    files.push({ path, version, isAdded, contentBucket: contentBucket(version.oid), destination: undefined });
  }
  survey.files = files;
  return files;
}

/** The file of a row in which only one tree has a file. */
function loneFile({ versions }: Row): TreeEntry | undefined {
  const old = versions[0]?.isDirectory ? undefined : versions[0];
  const now = versions[1]?.isDirectory ? undefined : versions[1];
  return old && now ? undefined : (old ?? now);
}

function holding(objects: ObjectReader): ObjectReader {
  const held = new Map<Oid, Buffer>();
  return {
    readAs(oid, type) {
      const data = held.get(oid) ?? objects.readAs(oid, type);
      held.set(oid, data);
      return data;
    },
  };
}
