// Finds commits that make the same change as others, as Git's patch ids do: line numbers and white space aside.

import { type ByteString, looksBinary } from "../bytes.js";
import type { ObjectReader, Oid } from "../git/objects/object.js";
import { changesBetween, EVERY_PATH, type PathChange, type PathFilter, treeChanges } from "../git/trees/changes.js";
import { Mode, storedTree, type Version } from "../git/trees/tree.js";
import { diffLines } from "./lines/diff.js";
import { groupEdits } from "./lines/hunks.js";
import { linesOf } from "./lines/lines.js";

const CONTEXT = 3;

export interface TreePair {
  readonly before: Oid;
  readonly after: Oid;
}

/** Those of `ours` whose change one of `theirs` makes too. Files are read only where the same paths are touched. */
export function findSameChanges<Ours extends TreePair>(
  objects: ObjectReader,
  ours: readonly Ours[],
  theirs: readonly TreePair[],
  filter: PathFilter = EVERY_PATH,
): Set<Ours> {
  const found = new Set<Ours>();
  if (ours.length === 0 || theirs.length === 0) return found;
  const ourChanges = new Map(ours.map((pair) => [pair, treeChanges(objects, pair.before, pair.after, filter)]));
  const ourPaths = new Set([...ourChanges.values()].flatMap((changes) => changes.map(({ path }) => path)));
  const byOutline = new Map<ByteString, Ours[]>();
  for (const [pair, changes] of ourChanges)
    byOutline.set(outlineOf(changes), [...(byOutline.get(outlineOf(changes)) ?? []), pair]);

  const ourPatches = new Map<Ours, ByteString>();
  for (const pair of theirs) {
    const changes = changesWithin(objects, pair, ourPaths, filter);
    const candidates = changes && byOutline.get(outlineOf(changes));
    if (!changes || !candidates) continue;
    const patch = patchOf(objects, changes);
    for (const candidate of candidates) {
      if (!ourPatches.has(candidate)) ourPatches.set(candidate, patchOf(objects, ourChanges.get(candidate) ?? []));
      if (ourPatches.get(candidate) === patch) found.add(candidate);
    }
  }
  return found;
}

/** Gives up at the first path outside `paths`, so that a commit which moves a whole tree costs next to nothing. */
function changesWithin(
  objects: ObjectReader,
  { before, after }: TreePair,
  paths: ReadonlySet<ByteString>,
  filter: PathFilter,
): PathChange[] | undefined {
  const changes: PathChange[] = [];
  for (const change of changesBetween(storedTree(objects, before), storedTree(objects, after), filter)) {
    if (!paths.has(change.path)) return undefined;
    changes.push(change);
  }
  return changes;
}

function outlineOf(changes: readonly PathChange[]): ByteString {
  return changes
    .map(({ path, before, after }) => `${before?.mode === after?.mode ? "" : `${before?.mode} ${after?.mode}`} ${path}`)
    .join("\0");
}

function patchOf(objects: ObjectReader, changes: readonly PathChange[]): ByteString {
  const read = (version: Version | null): Buffer =>
    version && version.mode !== Mode.gitlink ? objects.readAs(version.oid, "blob") : Buffer.from(version?.oid ?? "");
  const patches = changes.map(({ before, after }) => {
    const [old, now] = [read(before), read(after)];
    if (looksBinary(old) || looksBinary(now)) return `${before?.oid} ${after?.oid}`;
    const [a, b] = [linesOf(old.toString("latin1")), linesOf(now.toString("latin1"))];
    const marked = (mark: string, lines: ByteString[]): ByteString => lines.map((line) => mark + line).join("");
    let text = "";
    for (const hunk of groupEdits(diffLines(a, b), CONTEXT, a.length, b.length)) {
      let at = hunk.beforeStart;
      for (const { beforeStart, beforeEnd, afterStart, afterEnd } of hunk.edits) {
        text +=
          a.slice(at, beforeStart).join("") +
          marked("-", a.slice(beforeStart, beforeEnd)) +
          marked("+", b.slice(afterStart, afterEnd));
        at = beforeEnd;
      }
      text += a.slice(at, hunk.beforeEnd).join("");
    }
    return text.replace(/[ \t\r\n]+/g, "");
  });
  return patches.join("\n");
}
