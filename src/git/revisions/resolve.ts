// Git's language for naming one object: see gitrevisions(7).

import type { ByteString } from "../../bytes.js";
import { ReelError, unlessFailing } from "../../errors.js";
import { parseCommit } from "../objects/commit.js";
import type { ObjectType, Oid } from "../objects/object.js";
import { peel, peelTowards } from "../objects/tag.js";
import { resolveRepoPath } from "../pathspec.js";
import type { GitRepo } from "../repository.js";
import { compileGlob } from "../text/wildmatch.js";
import { findInTree } from "../trees/tree.js";
import { graphOf } from "./graph.js";
import { earlierValue, expandShorthand, matchingRefs } from "./ref-names.js";
import { allTips } from "./tips.js";
import { walk } from "./walk.js";

export { fullRefName, previousCheckout } from "./ref-names.js";

/** The kind of object that the caller needs, which settles an abbreviation that fits several. */
type Wanted = "commit" | "tree" | undefined;

/** An object, with its path and mode if it was named as part of a tree or the index. */
interface Entry {
  readonly oid: Oid;
  readonly path?: ByteString;
  readonly mode?: number;
}

const BASE = /^(?:@\{[^}]*\}|[^~^])*/;
const STEP = /\^\{(.*?)\}(?=$|[~^])|([~^])(\d*)/sy;

const warnedOf = new WeakMap<GitRepo, Set<ByteString>>();

/** The object that `text` names. As in Git, a full id is not checked to exist. */
export function resolveRevision(repo: GitRepo, text: ByteString, wanted?: Wanted): Oid {
  return resolveEntry(repo, text, wanted).oid;
}

export function resolveEntry(repo: GitRepo, text: ByteString, wanted?: Wanted): Entry {
  const entry = text.startsWith(":") ? fromColonForm(repo, text.slice(1)) : fromTreeOrSteps(repo, text, wanted);
  if (entry === undefined) throw unknown(`bad revision '${text}'`);
  return entry;
}

/** Undefined if `text` names nothing. An ambiguous abbreviation is still an error. */
export function tryResolveRevision(repo: GitRepo, text: ByteString, wanted?: Wanted): Oid | undefined {
  return unlessFailing(["unknown-revision"], () => resolveRevision(repo, text, wanted));
}

export function resolveCommit(repo: GitRepo, text: ByteString): Oid {
  return peel(repo.objects, resolveRevision(repo, text, "commit"), "commit");
}

export function resolveTree(repo: GitRepo, text: ByteString): Oid {
  return peel(repo.objects, resolveRevision(repo, text, "tree"), "tree");
}

function unknown(message: ByteString): ReelError {
  return new ReelError("unknown-revision", message);
}

/** A path after a colon starts at the root, unless it starts with `./` or `../`. */
function pathFromRoot(repo: GitRepo, path: ByteString): ByteString {
  return /^\.\.?\//.test(path) ? resolveRepoPath(path, repo) : path;
}

function pathless(oid: Oid | undefined): Entry | undefined {
  return oid === undefined ? undefined : { oid };
}

function fromColonForm(repo: GitRepo, text: ByteString): Entry | undefined {
  if (/^\/./s.test(text)) return pathless(searchMessages(repo, allTips(repo).reverse(), text.slice(1)));
  const [, stage = "0", given = ""] = /^(?:([0-3]):)?(.*)$/s.exec(text) ?? [];
  const path = pathFromRoot(repo, given);
  const entry = repo.readIndex().get(path, Number(stage));
  if (!entry) throw unknown(`path '${path}' is not in the index${stage === "0" ? "" : ` at stage ${stage}`}`);
  return entry;
}

function fromTreeOrSteps(repo: GitRepo, text: ByteString, wanted: Wanted): Entry | undefined {
  // A colon inside braces belongs to a time or a pattern.
  const colon = text.replace(/\{[^{}]*\}/g, (braces) => " ".repeat(braces.length)).indexOf(":");
  if (colon < 0) return pathless(fromSteps(repo, text, wanted));
  const revision = text.slice(0, colon);
  const start = fromSteps(repo, revision, "tree");
  if (start === undefined) return undefined;
  const path = pathFromRoot(repo, text.slice(colon + 1));
  const entry = findInTree(repo.objects, peel(repo.objects, start, "tree"), path.replace(/(?<=.)\/$/s, ""));
  if (!entry || (path.endsWith("/") && !entry.isDirectory))
    throw unknown(`path '${path}' does not exist in '${revision}'`);
  return { oid: entry.oid, path, mode: entry.mode };
}

function fromSteps(repo: GitRepo, text: ByteString, wanted: Wanted): Oid | undefined {
  const base = BASE.exec(text)?.[0] ?? "";
  const rest = text.slice(base.length);
  const needed =
    rest === "" ? wanted : rest.startsWith("^{tree}") ? "tree" : /^\^\{[bot}]/.test(rest) ? undefined : "commit";
  let oid = fromName(repo, base, needed);
  for (let at = base.length; oid !== undefined && at < text.length; ) {
    STEP.lastIndex = at;
    const [step, braces, operator, digits] = STEP.exec(text) ?? [];
    if (step === undefined) return undefined;
    at += step.length;
    oid =
      braces === undefined
        ? ancestor(repo, oid, operator === "~", Number(digits || 1))
        : dereference(repo, oid, braces);
  }
  return oid;
}

function ancestor(repo: GitRepo, start: Oid, isGeneration: boolean, count: number): Oid | undefined {
  const graph = graphOf(repo);
  let oid: Oid | undefined = peel(repo.objects, start, "commit");
  if (!isGeneration && count > 0) return graph.node(oid).parents[count - 1];
  for (let left = count; oid !== undefined && left > 0; left--) oid = graph.node(oid).parents[0];
  return oid;
}

function dereference(repo: GitRepo, oid: Oid, target: ByteString): Oid | undefined {
  if (!repo.objects.has(oid)) return undefined;
  if (target === "object") return oid;
  if (target.startsWith("/")) return searchMessages(repo, [peel(repo.objects, oid, "commit")], target.slice(1));
  const type = (["commit", "tree", "blob", "tag"] satisfies ObjectType[]).find((known) => known === target);
  return type || target === "" ? peel(repo.objects, oid, type) : undefined;
}

/** The newest commit whose message matches; with `!-` first, the newest whose message does not. */
function searchMessages(repo: GitRepo, include: readonly Oid[], search: ByteString): Oid | undefined {
  if (/^!(?![!-])/.test(search)) return undefined;
  const pattern = extendedRegex(search.replace(/^!-?/, ""));
  const graph = graphOf(repo);
  for (const { oid } of walk(graph, { include })) {
    if (pattern.test(parseCommit(oid, graph.content(oid)).message) !== search.startsWith("!-")) return oid;
  }
  return undefined;
}

function extendedRegex(source: ByteString): RegExp {
  const spellOut = (namedClass: string): string => {
    const isMember = compileGlob(`[${namedClass}]`);
    const members = Array.from({ length: 128 }, (_, byte) => byte).filter((byte) =>
      isMember(String.fromCharCode(byte)),
    );
    return members.map((byte) => `\\x${byte.toString(16).padStart(2, "0")}`).join("");
  };
  try {
    return new RegExp(source.replace(/\[:[a-z]+:\]/g, spellOut), "s");
  } catch {
    throw unknown(`invalid regular expression '${source}'`);
  }
}

function fromName(repo: GitRepo, text: ByteString, wanted: Wanted): Oid | undefined {
  const [, logged, selector] = /^(.*)@\{(?!-|(?:u|upstream|push)\})([^{}]+)\}$/is.exec(text) ?? [];
  if (logged !== undefined && selector !== undefined) return earlierValue(repo, logged, selector);
  const name = expandShorthand(repo, text);
  if (/^[0-9a-f]{40}$/i.test(name)) return name.toLowerCase();
  const [ref, rival] = matchingRefs(repo, name);
  if (rival) warnOfAmbiguity(repo, name);
  if (ref) return ref.oid;
  const [, described, digits] = /^(.+-g)?([0-9a-f]{4,40})$/is.exec(name) ?? [];
  return digits === undefined ? undefined : fromAbbreviation(repo, digits.toLowerCase(), described ? "commit" : wanted);
}

function warnOfAmbiguity(repo: GitRepo, name: ByteString): void {
  const warned = warnedOf.get(repo) ?? new Set();
  if (warned.has(name) || repo.config.getBoolean("core.warnAmbiguousRefs") === false) return;
  warnedOf.set(repo, warned.add(name));
  repo.environment.warn(`refname '${name}' is ambiguous.`);
}

function fromAbbreviation({ objects }: GitRepo, digits: string, wanted: Wanted): Oid | undefined {
  const all = objects.findByPrefix(digits);
  if (all.length <= 1) return all[0];
  const fitting = all.filter((oid) => peelTowards(objects, oid, wanted).type === wanted);
  if (fitting.length === 1) return fitting[0];
  const candidates = all.map((oid) => `  ${objects.abbreviate(oid)} ${objects.header(oid)?.type}`);
  throw new ReelError("ambiguous-revision", `short object ID ${digits} is ambiguous`, {
    hint: ["The candidates are:", ...candidates].join("\n"),
  });
}
