// What one side deleted and added in directories that the other side left alone. There can be tens of thousands of
// such files, of which a pick needs a few, so each is held as two numbers until it is asked for.

import { type ByteString, toBuffer } from "../../bytes.js";
import type { Destination } from "../../diff/renames/pairing.js";
import { EMPTY_TREE, type ObjectReader, type Oid } from "../../git/objects/object.js";
import { TreeCursor } from "../../git/objects/tree-cursor.js";
import { joinPath, type RepoPath } from "../../git/paths.js";
import { isSameVersion, Mode, type TreeEntry, type Version } from "../../git/trees/tree.js";
import { alignTrees, type Row, requireMergeableDepth } from "../align.js";

export const BUCKETS = 1 << 18;

export function nameBucket(name: ByteString): number {
  return nameBucketAt(toBuffer(name), 0, name.length);
}

function nameBucketAt(data: Buffer, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ (data[at] as number), 0x01000193);
  return (hash >>> 8) & (BUCKETS - 1);
}

/** From the first three bytes of the id. */
export function contentBucket(oid: Oid): number {
  return Number.parseInt(oid.slice(0, 6), 16) & (BUCKETS - 1);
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
    const codes: number[] = [];
    const inner: Survey[] = [];
    let below = 0;
    const enter = (name: ByteString, subtrees: Trees): void => {
      const survey = this.survey(joinPath(directory, name), subtrees);
      codes.push(DIRECTORY);
      inner.push(survey);
      below += survey.size;
    };
    const rows = (trees[0] && trees[1] ? encodeBoth : encodeLone)(reader, trees, codes, enter);
    const survey = { directory, trees, reader, codes, inner, size: rows + below, files: undefined };
    this.known.set(directory, survey);
    return survey;
  }
}

type Enter = (name: ByteString, trees: Trees) => void;

/** Adds the codes of a directory's files, and returns its number of rows. */
function encodeBoth(reader: ObjectReader, trees: Trees, codes: number[], enter: Enter): number {
  const rows = alignTrees(reader, trees);
  for (const row of rows) {
    const old = row.versions[0];
    const now = row.versions[1];
    const file = loneFile(row);
    if (file) codes.push(file === now ? ADDED : DELETED, nameBucket(row.name), contentBucket(file.oid));
    if (!(old?.isDirectory || now?.isDirectory) || isSameVersion(old, now)) continue;
    enter(row.name, [old?.isDirectory ? old : undefined, now?.isDirectory ? now : undefined]);
  }
  return rows.length;
}

/** The same for a directory that only one tree has, as all of a moved one is. It reads the tree's bytes in place. */
function encodeLone(reader: ObjectReader, [before, after]: Trees, codes: number[], enter: Enter): number {
  const oid = (before ?? after)?.oid ?? EMPTY_TREE;
  if (oid === EMPTY_TREE) return 0;
  const data = reader.readAs(oid, "tree");
  let rows = 0;
  for (const entry = new TreeCursor(oid, data); entry.next(); rows++) {
    if (entry.type === "tree") {
      const tree = { mode: Mode.directory, oid: entry.oid() };
      enter(entry.name(), before ? [tree, undefined] : [undefined, tree]);
    } else {
      const content = data.readUIntBE(entry.nameEnd + 1, 3) & (BUCKETS - 1);
      codes.push(before ? DELETED : ADDED, nameBucketAt(data, entry.nameStart, entry.nameEnd), content);
    }
  }
  return rows;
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
