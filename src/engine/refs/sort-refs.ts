// The keys by which branches and tags are sorted.
import { type ByteString, compareBytes } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import type { Signature } from "../../git/identity.js";
import { parseCommit } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import { parseTag } from "../../git/objects/tag.js";
import type { GitRepo } from "../../git/repository.js";

interface Ref {
  readonly name: ByteString;
  readonly oid: Oid;
}

const DATE_KEY = /^(author|committer|creator|tagger)date$/;

/** Runs of digits compare as numbers, or as fractions if they start with a zero: see strverscmp(3). */
function compareVersions(a: ByteString, b: ByteString): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const shared = /\d*$/.exec(a.slice(0, at))?.[0] ?? "";
  const [left = "", right = ""] = [a, b].map((name) => /^\d*/.exec(name.slice(at))?.[0]);
  const isWhole = /^[1-9]/.test(shared + left) && /^[1-9]/.test(shared + right);
  if (isWhole && left.length !== right.length) return left.length - right.length;
  if (/^0+$/.test(shared) && (left === "") !== (right === "")) return left === "" ? 1 : -1;
  return compareBytes(a, b);
}

/** Only a tag object has a tagger, and only a commit an author and a committer. */
function peopleOf({ objects }: GitRepo, oid: Oid): Readonly<Record<string, Signature | undefined>> {
  const { type, data } = objects.read(oid);
  const tagger = type === "tag" ? parseTag(oid, data).tagger : undefined;
  if (type !== "commit") return { tagger, creator: tagger };
  const { author, committer } = parseCommit(oid, data);
  return { author, committer, creator: committer };
}

function orderBy(repo: GitRepo, field: ByteString): (a: Ref, b: Ref) => number {
  if (field === "refname") return (a, b) => compareBytes(a.name, b.name);
  if (field === "version:refname" || field === "v:refname") return (a, b) => compareVersions(a.name, b.name);
  const role = DATE_KEY.exec(field)?.[1];
  if (role === undefined)
    throw new ReelError("invalid-argument", `cannot sort by '${field}'`, {
      hint: "Use refname, version:refname, creatordate, committerdate, authordate or taggerdate.",
    });
  const dates = new Map<Oid, number>();
  const dateOf = ({ oid }: Ref): number => {
    const seconds = dates.get(oid) ?? peopleOf(repo, oid)[role]?.when.seconds ?? 0;
    dates.set(oid, seconds);
    return seconds;
  };
  return (a, b) => dateOf(a) - dateOf(b);
}

/** Sorts items that are in name order. The last key counts most, and a leading `-` reverses a key. */
export function sortRefs<Item>(
  repo: GitRepo,
  items: Item[],
  keys: readonly ByteString[],
  refOf: (item: Item) => Ref,
): Item[] {
  for (const key of keys) {
    const [sign, order] = [key.startsWith("-") ? -1 : 1, orderBy(repo, key.replace(/^-/, ""))];
    items.sort((a, b) => sign * order(refOf(a), refOf(b)));
  }
  return items;
}
