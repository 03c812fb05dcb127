// Published records: a line of commits, each holding only the segments that it adds. A segment is a piece of an export.
// Whoever can push to the server can have written them, so nothing about them is taken for granted.

import { type ByteString, splitLines, toBuffer } from "../../bytes.js";
import { hasCode, ReelError } from "../../errors.js";
import { type Commit, parseCommit, serializeCommit } from "../../git/objects/commit.js";
import type { ObjectType, Oid } from "../../git/objects/object.js";
import type { ObjectStore } from "../../git/objects/store.js";
import { Mode, parseTree, serializeTree, type TreeEntry, treeEntry } from "../../git/trees/tree.js";
import { type Tip, tipAt } from "../../history/log/log.js";
import { formatPosition } from "../../history/log/records.js";
import type { Chain } from "../checks/chain.js";
import { problemIn } from "../checks/chain.js";
import { formatExportLine, parseExportLine } from "../export/format.js";
import type { StoredRecord } from "../export/pages.js";
import { asCloneName, isIdOfLog } from "./clone-id.js";

const MAX_BYTES = { commit: 1 << 16, tag: 0, tree: 1 << 24, blob: 1 << 28 } satisfies Record<ObjectType, number>;
/** The end of the year 9999. */
const MAX_TIME = 253_402_300_799_999;
const MAX_ZONE = 100 * 60;

function damaged(problem: ByteString): ReelError {
  return new ReelError("damaged-log", problem);
}

/** What is wrong with published records, if `error` is about that. Any other error is thrown. */
export function faultIn(error: unknown): ByteString {
  if (!hasCode(error, "damaged-log", "missing-object", "corrupt-object", "unsupported")) throw error;
  return problemIn(error).replace(/[^ -~]/g, "?");
}

function segmentName(firstSequence: number): ByteString {
  return `${String(firstSequence).padStart(12, "0")}.jsonl`;
}

export function writeSegment(objects: ObjectStore, records: readonly StoredRecord[]): TreeEntry {
  const oid = objects.write("blob", toBuffer(records.map((record) => `${formatExportLine(record)}\n`).join("")));
  return treeEntry(segmentName(records[0]?.content.sequence ?? 0), { mode: Mode.file, oid });
}

export function writePublication(
  objects: ObjectStore,
  { parent, name, segments, end }: { parent: Oid | undefined; name: ByteString; segments: TreeEntry[]; end: Tip },
): Oid {
  const author = { name, email: "reel@audit.invalid", when: { seconds: Math.floor(Date.now() / 1000), offset: 0 } };
  const tree = objects.write("tree", serializeTree(segments));
  const message = `Audit records up to ${formatPosition(end)}\n`;
  const commit = { tree, parents: parent ? [parent] : [], author, committer: author, message, extraHeaders: [] };
  return objects.write("commit", serializeCommit(commit));
}

function readBounded(objects: ObjectStore, oid: Oid, type: ObjectType): Buffer {
  const header = objects.header(oid);
  if (header && header.type !== type) throw damaged(`${oid} is a ${header.type}, where a ${type} must be`);
  if (header && header.size > MAX_BYTES[type]) throw damaged(`the ${type} ${oid} is too large`);
  return objects.readAs(oid, type);
}

function commitAt(objects: ObjectStore, oid: Oid): Commit {
  const commit = parseCommit(oid, readBounded(objects, oid, "commit"));
  if (commit.parents.length > 1) throw damaged(`commit ${oid} is a merge`);
  return commit;
}

export function publishedName(objects: ObjectStore, tip: Oid): ByteString {
  return asCloneName(commitAt(objects, tip).author.name);
}

/** The commits after `base` up to `tip`, oldest first. Undefined if `tip` does not descend from `base`. */
export function commitsSince(objects: ObjectStore, base: Oid | undefined, tip: Oid): Oid[] | undefined {
  const commits = new Set<Oid>();
  for (let oid: Oid | undefined = tip; oid !== base; oid = commitAt(objects, oid).parents[0]) {
    if (oid === undefined) return undefined;
    if (commits.has(oid)) throw damaged(`commit ${oid} is its own ancestor`);
    commits.add(oid);
  }
  return [...commits].reverse();
}

function segmentsOf(objects: ObjectStore, commit: Oid): TreeEntry[] {
  const { tree } = commitAt(objects, commit);
  const entries = parseTree(tree, readBounded(objects, tree, "tree"));
  if (entries.length === 0) throw damaged(`commit ${commit} adds no segment`);
  return entries;
}

function linesOf(objects: ObjectStore, { oid }: TreeEntry): ByteString[] {
  const lines = splitLines(readBounded(objects, oid, "blob").toString("latin1"));
  if (lines.length === 0) throw damaged(`segment ${oid} is empty`);
  return lines;
}

function recordOn(line: ByteString, commit: Oid): StoredRecord {
  const record = parseExportLine(line);
  if (typeof record === "string") throw damaged(`a line in commit ${commit}: ${record}`);
  const { time = 0, zone = 0 } = record.content.header ?? {};
  if (Math.abs(time) > MAX_TIME || Math.abs(zone) > MAX_ZONE)
    throw damaged(`record ${formatPosition(record.content)}: its time is impossible`);
  return record;
}

/** The last record of a commit that was accepted earlier. */
export function publishedEnd(objects: ObjectStore, commit: Oid): Tip {
  const last = segmentsOf(objects, commit).at(-1);
  const lines = last ? linesOf(objects, last) : [];
  return tipAt(recordOn(lines.at(-1) ?? "", commit));
}

/** Adds the records in `commits` to `chain`. Throws at the first thing that is not the next segment of clone `id`. */
export function followCommits(
  objects: ObjectStore,
  id: string,
  commits: readonly Oid[],
  chain: Chain,
  onRecord?: (record: StoredRecord) => void,
): void {
  for (const commit of commits) {
    for (const segment of segmentsOf(objects, commit)) {
      if (segment.mode !== Mode.file || segment.name !== segmentName(chain.tip.sequence + 1))
        throw damaged(`commit ${commit} does more than add the segments after record number ${chain.tip.sequence}`);
      for (const line of linesOf(objects, segment)) {
        const record = recordOn(line, commit);
        if (chain.tip.sequence === 0 && !isIdOfLog(id, record.hash)) throw damaged("they are another log's records");
        chain.add(record);
        onRecord?.(record);
      }
    }
  }
}
