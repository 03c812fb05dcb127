// What a log shows beside a commit: the refs that point at it, and its note.

import { type ByteString, fromBuffer } from "../../../bytes.js";
import type { Oid } from "../../../git/objects/object.js";
import { peel } from "../../../git/objects/tag.js";
import type { GitRepo } from "../../../git/repository.js";
import { commitsByRef } from "../../../git/revisions/tips.js";
import { literalLength, wildmatch } from "../../../git/text/wildmatch.js";
import { readTree, type TreeEntry } from "../../../git/trees/tree.js";
import { STASH_REF } from "../../../history/state/state-files.js";

export interface Decoration {
  readonly kind: "head" | "branch" | "remote" | "tag" | "stash" | "grafted" | "other";
  /** A ref's full name. */
  readonly name: ByteString;
  /** For HEAD, the branch that it is on, which is then not listed by itself. */
  readonly branch?: ByteString;
}

const DECORATED_REFS = [
  ["refs/heads/", "branch"],
  ["refs/remotes/", "remote"],
  [STASH_REF, "stash"],
  ["refs/tags/", "tag"],
] as const;

/** Patterns for refs. One without a glob matches that ref and all below it. */
export type DecoratedRefs = Readonly<Record<"include" | "exclude" | "excludeByDefault", readonly ByteString[]>>;

function matchesRef(pattern: ByteString, name: ByteString): boolean {
  const full = (pattern.startsWith("refs/") || pattern === "HEAD" ? pattern : `refs/${pattern}`).replace(/\/$/, "");
  return literalLength(full) < full.length ? wildmatch(full, name) : `${name}/`.startsWith(`${full}/`);
}

/** Each commit's decorations, in Git's order. */
export function loadDecorations(
  repo: GitRepo,
  { include, exclude, excludeByDefault }: DecoratedRefs,
): ReadonlyMap<Oid, readonly Decoration[]> {
  const decorations = new Map<Oid, Decoration[]>();
  const add = (oid: Oid, decoration: Decoration): void => {
    if (!decorations.get(oid)?.unshift(decoration)) decorations.set(oid, [decoration]);
  };
  const head = repo.refs.follow("HEAD");
  const isWanted = (name: ByteString): boolean => {
    const isIn = (patterns: readonly ByteString[]): boolean => patterns.some((pattern) => matchesRef(pattern, name));
    return !isIn(exclude) && (include.length > 0 ? isIn(include) : !isIn(excludeByDefault));
  };
  const branch = head.name !== "HEAD" && isWanted("HEAD") && isWanted(head.name) ? head.name : undefined;
  // Any pattern lifts the limit to the usual kinds of ref.
  const hasPatterns = include.length + exclude.length + excludeByDefault.length > 0;
  for (const prefix of hasPatterns ? ["refs/"] : DECORATED_REFS.map(([usual]) => usual)) {
    for (const [name, oid] of commitsByRef(repo, prefix)) {
      const kind = DECORATED_REFS.find(([usual]) => name.startsWith(usual))?.[1] ?? "other";
      if (name !== branch && isWanted(name)) add(oid, { kind, name });
    }
  }
  if (head.oid && isWanted("HEAD")) add(head.oid, { kind: "head", name: "HEAD", branch });
  for (const oid of repo.shallow) add(oid, { kind: "grafted", name: "grafted" });
  return decorations;
}

export interface Notes {
  /** The ref that holds them. */
  readonly ref: ByteString;
  of(oid: Oid): ByteString | undefined;
}

export function loadNotes({ config, environment, objects, refs }: GitRepo): Notes {
  const ref = environment.variables.GIT_NOTES_REF ?? config.get("core.notesRef") ?? "refs/notes/commits";
  const tip = refs.resolve(ref);
  const root = tip && peel(objects, tip, "tree");
  const trees = new Map<Oid, ReadonlyMap<ByteString, TreeEntry>>();
  // A note's path is the commit's id, with a slash after as many leading pairs of digits as the tree needs.
  const find = (tree: Oid, rest: string): ByteString | undefined => {
    const entries = trees.get(tree) ?? new Map(readTree(objects, tree).map((entry) => [entry.name, entry]));
    trees.set(tree, entries);
    const entry = entries.get(rest) ?? entries.get(rest.slice(0, 2));
    if (entry?.isDirectory) return find(entry.oid, rest.slice(2));
    return entry?.name === rest ? fromBuffer(objects.readAs(entry.oid, "blob")) : undefined;
  };
  return { ref, of: (oid) => (root ? find(root, oid) : undefined) };
}
