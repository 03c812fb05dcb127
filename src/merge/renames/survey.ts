// What one side deleted and added in directories that the other side left alone. There can be tens of thousands of
// such files, of which a pick needs a few, so each is held as two numbers until it is asked for.

import { type ByteString, toBuffer } from "../../bytes.js";
import type { Destination } from "../../diff/renames/pairing.js";
import type { ObjectReader, Oid } from "../../git/objects/object.js";
import { joinPath, type RepoPath } from "../../git/paths.js";
import type { TreeEntry, Version } from "../../git/trees/tree.js";
import { alignTrees, type Row, requireMergeableDepth } from "../align.js";
import { compareNames, entriesInPlace, type Placed, subtree, takeBuried } from "./placed-entries.js";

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
    const rows = encode(reader, trees, codes, enter);
    const survey = { directory, trees, reader, codes, inner, size: rows + below, files: undefined };
    this.known.set(directory, survey);
    return survey;
  }
}

type Enter = (name: ByteString, trees: Trees) => void;

/** Adds the codes of a directory's files, and returns its number of rows: those of `alignTrees`, read in place. */
function encode(reader: ObjectReader, trees: Trees, codes: number[], enter: Enter): number {
  const [olds = [], nows = []] = trees.map((tree) => tree && entriesInPlace(reader, tree.oid));
  const encodeFile = (code: number, { data, start, end }: Placed): void => {
    codes.push(code, nameBucketAt(data, start, end), data.readUIntBE(end + 1, 3) & (BUCKETS - 1));
  };
  let rows = 0;
  for (; olds.length > 0 || nows.length > 0; rows++) {
    const [oldTop, nowTop] = [olds.at(-1), nows.at(-1)];
    const order = oldTop && nowTop ? compareNames(oldTop, nowTop) : oldTop ? -1 : 1;
    const least = (order <= 0 ? oldTop : nowTop) as Placed;
    const old = order <= 0 ? olds.pop() : takeBuried(olds, least);
    const now = order >= 0 ? nows.pop() : takeBuried(nows, least);
    const oldIsFile = old !== undefined && !old.isDirectory;
    const nowIsFile = now !== undefined && !now.isDirectory;
    if (oldIsFile && !nowIsFile) encodeFile(DELETED, old);
    if (nowIsFile && !oldIsFile) encodeFile(ADDED, now);
    const [before, after] = [subtree(old), subtree(now)];
    if (before?.oid !== after?.oid) enter(least.data.toString("latin1", least.start, least.end), [before, after]);
  }
  return rows;
}

/** Which code of a file to look up: whether it was added (1) or deleted (0), or one of its buckets. */
const COLUMNS = { isAdded: 0, name: 1, content: 2 };

/** The files whose code is marked in `wanted`, in the order of the walk. */
export function scanSurveys(surveys: readonly Survey[], by: keyof typeof COLUMNS, wanted: Uint8Array): SurveyedFile[] {
  const found: SurveyedFile[] = [];
  for (const survey of surveys) scan(survey, COLUMNS[by], wanted, found);
  return found;
}

function scan(survey: Survey, column: number, wanted: Uint8Array, found: SurveyedFile[]): void {
  const { codes, inner } = survey;
  for (let at = 0, files = 0, directories = 0; at < codes.length; ) {
    if (codes[at] === DIRECTORY) {
      scan(inner[directories++] as Survey, column, wanted, found);
      at++;
      continue;
    }
    if (wanted[codes[at + column] as number] === 1) found.push(filesOf(survey)[files] as SurveyedFile);
    files++;
    at += 3;
  }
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
