// Names a commit after the nearest tag, and a blob after the first commit that has it.
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { readCommit } from "../../git/objects/commit.js";
import { EMPTY_TREE, type Oid } from "../../git/objects/object.js";
import { parseTag, peelTowards, type Tag } from "../../git/objects/tag.js";
import { shortRefName } from "../../git/refs/names.js";
import type { GitRepo } from "../../git/repository.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { type CommitGraph, type CommitNode, graphOf } from "../../git/revisions/graph.js";
import { DateQueue } from "../../git/revisions/queue.js";
import { resolveCommit, resolveRevision } from "../../git/revisions/resolve.js";
import { commitsByRef } from "../../git/revisions/tips.js";
import { walk } from "../../git/revisions/walk.js";
import { wildmatch } from "../../git/text/wildmatch.js";
import { treeChanges } from "../../git/trees/changes.js";

interface DescribeOptions {
  readonly uses: "annotated" | "tags" | "all";
  readonly match: readonly ByteString[];
  readonly exclude: readonly ByteString[];
  /** How many tags to weigh; with 0, only one on the commit itself will do. */
  readonly candidates: number;
  readonly firstParent: boolean;
  /** With 0, the name of the tag stands alone. */
  readonly abbrev: number | undefined;
  readonly long: boolean;
  readonly always: boolean;
}

interface Name {
  readonly ref: ByteString;
  readonly tag: Tag | undefined;
}

interface Candidate {
  readonly name: Name;
  /** Marks the commits that the name reaches. */
  readonly bit: number;
  depth: number;
}

const MAX_CANDIDATES = 27;
const TAGS = "refs/tags/";

/** Returns the function that describes the commit or blob that a revision names. */
export function describer(repo: GitRepo, options: DescribeOptions): (revision: ByteString) => ByteString {
  const { objects } = repo;
  const names = namesByCommit(repo, options);
  if (names.size === 0 && !options.always)
    throw new ReelError("not-found", "No names found, cannot describe anything.");
  const usable = new Map([...names].filter(([, { tag }]) => tag || options.uses !== "annotated"));
  const shorten = abbreviator(repo, options.abbrev === 0 ? 40 : options.abbrev);

  const describeCommit = (commit: Oid): ByteString => {
    const exact = usable.get(commit);
    if (!exact && options.candidates <= 0) throw new ReelError("not-found", `no tag exactly matches '${commit}'`);
    const best = exact ? { name: exact, depth: 0 } : nearest(graphOf(repo), commit, usable, options);
    if (!best && options.always) return shorten(commit);
    if (!best) {
      const hint =
        usable.size < names.size ? "Try --tags, to use tags that are not annotated." : "Try --always, or create a tag.";
      throw new ReelError("not-found", `No tags can describe '${commit}'.`, { hint });
    }
    const { ref, tag } = best.name;
    const isMisnamed = tag !== undefined && ref !== TAGS + tag.name;
    if (isMisnamed) repo.environment.warn(`tag '${shortRefName(ref)}' is externally known as '${tag.name}'`);
    const label = (tag ? TAGS + tag.name : ref).slice((options.uses === "all" ? "refs/" : TAGS).length);
    return isMisnamed || (exact ? options.long : options.abbrev !== 0)
      ? `${label}-${best.depth}-g${shorten(commit)}`
      : label;
  };

  const describeBlob = (blob: Oid): ByteString => {
    let before = EMPTY_TREE;
    for (const { oid } of [...walk(graphOf(repo), { include: [resolveCommit(repo, "HEAD")] })].reverse()) {
      const { tree } = readCommit(objects, oid);
      const found = treeChanges(objects, before, tree).find(({ after }) => after?.oid === blob);
      if (found) return `${describeCommit(oid)}:${found.path}`;
      before = tree;
    }
    throw new ReelError("not-found", `blob '${blob}' not reachable from HEAD`);
  };

  return (revision) => {
    const named = resolveRevision(repo, revision);
    const { oid, type } = peelTowards(objects, named);
    if (type === "commit") return describeCommit(oid);
    if (type === "blob" && oid === named) return describeBlob(oid);
    throw new ReelError("invalid-argument", `${revision} is neither a commit nor blob`);
  };
}

/** Of several refs to a commit, the newest annotated tag wins, then any tag, then the first by name. */
function namesByCommit(repo: GitRepo, { uses, match, exclude }: DescribeOptions): Map<Oid, Name> {
  const rank = ({ ref, tag }: Name): number =>
    tag ? 2 + (tag.tagger?.when.seconds ?? 0) : ref.startsWith(TAGS) ? 1 : 0;
  const names = new Map<Oid, Name>();
  for (const [ref, commit] of commitsByRef(repo, uses === "all" ? "refs/" : TAGS)) {
    const short = shortRefName(ref);
    const fits = (pattern: ByteString): boolean => wildmatch(pattern, short);
    if (short === ref && match.length + exclude.length > 0) continue;
    if (exclude.some(fits) || (match.length > 0 && !match.some(fits))) continue;
    const oid = repo.refs.resolve(ref) ?? commit;
    const name = { ref, tag: oid === commit ? undefined : parseTag(oid, repo.objects.readAs(oid, "tag")) };
    const rival = names.get(commit);
    if (!rival || rank(name) > rank(rival)) names.set(commit, name);
  }
  return names;
}

/** Of the first names that a walk by date meets, the one that leaves the fewest commits uncovered. */
function nearest(
  graph: CommitGraph,
  start: Oid,
  names: ReadonlyMap<Oid, Name>,
  options: DescribeOptions,
): Candidate | undefined {
  if (names.size === 0) return undefined;
  const queue = new DateQueue<CommitNode>();
  const marks = new Map<Oid, number>();
  const marksOf = (oid: Oid): number => marks.get(oid) ?? 0;
  const spread = (commits: readonly Oid[], bits: number): void => {
    for (const oid of commits) {
      if (!marks.has(oid)) queue.push(graph.node(oid));
      marks.set(oid, marksOf(oid) | bits);
    }
  };
  const found: Candidate[] = [];
  const leaders = (): Candidate[] => found.filter(({ depth }) => found.every((other) => depth <= other.depth));

  spread([start], 0);
  for (let node = queue.pop(), seen = 0; node; node = queue.pop(), seen++) {
    const name = names.get(node.oid);
    if (name && found.length >= Math.min(options.candidates, MAX_CANDIDATES)) {
      queue.push(node);
      break;
    }
    if (name) {
      const bit = 1 << found.length;
      found.push({ name, bit, depth: seen });
      spread([node.oid], bit);
    }
    const bits = marksOf(node.oid);
    for (const candidate of found) if (!(bits & candidate.bit)) candidate.depth++;
    if (!queue.peek() && found.some((each) => each.name.tag) && leaders().every(({ bit }) => bits & bit)) break;
    spread(node.parents.slice(0, options.firstParent ? 1 : undefined), bits);
  }

  const [best] = leaders();
  if (!best) return undefined;
  const isUncovered = ({ oid }: CommitNode): boolean => !(marksOf(oid) & best.bit);
  for (let node = queue.pop(); node; node = queue.pop()) {
    if (isUncovered(node)) best.depth++;
    else if (!queue.some(isUncovered)) break;
    spread(node.parents, marksOf(node.oid));
  }
  return best;
}
