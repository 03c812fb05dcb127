import { posix } from "node:path";
import { type ByteString, lowerAscii } from "../bytes.js";
import { ReelError, unsupported } from "../errors.js";
import { type DiskPath, realPath } from "../system/disk.js";
import type { Environment } from "../system/environment.js";
import { type Config, isSwitchedOn } from "./config/config.js";
import { ancestorsOf, isInside, parentOf, type RepoPath } from "./paths.js";
import { precompose, precomposesUnicode } from "./text/unicode.js";
import { compileGlob, type Glob, literalLength } from "./text/wildmatch.js";
import type { PathFilter } from "./trees/changes.js";

interface PathspecContext {
  /** The current directory, inside the work tree. */
  readonly prefix: RepoPath;
  readonly workTree: DiskPath | undefined;
  readonly environment: Environment;
  readonly config?: Config;
}

const MAGIC_WORDS = ["top", "literal", "glob", "icase", "exclude"] as const;
type Magic = (typeof MAGIC_WORDS)[number];

/** One argument of a pathspec. */
class PathspecItem {
  readonly isExclude: boolean;
  readonly hasGlob: boolean;
  readonly ignoresCase: boolean;
  /** The part of `path` before any wildcard, folded. */
  private readonly head: ByteString;
  private readonly folded: ByteString;
  private readonly glob: Glob | undefined;

  constructor(
    readonly original: ByteString,
    /** From the root, with no slash at its end. */
    readonly path: RepoPath,
    /** Written with a final slash, so that it names no file. */
    readonly wantsDirectory: boolean,
    /** How much of `path` came from the current directory, and so is neither a pattern nor folded. */
    private readonly fixedLength: number,
    magic: ReadonlySet<Magic>,
  ) {
    this.isExclude = magic.has("exclude");
    this.ignoresCase = magic.has("icase");
    this.folded = this.fold(path);
    const headLength = magic.has("literal") ? path.length : fixedLength + literalLength(path.slice(fixedLength));
    this.head = this.folded.slice(0, headLength);
    this.hasGlob = headLength < path.length;
    if (this.hasGlob) {
      const pattern = path.slice(headLength) + (wantsDirectory ? "/" : "");
      this.glob = compileGlob(pattern, { pathname: magic.has("glob"), ignoreCase: this.ignoresCase });
    }
  }

  /** How the item covers `path`, if it does. A submodule counts as a directory. */
  match(path: RepoPath, isDirectory = false): "exact" | "inside" | "glob" | undefined {
    const name = this.fold(path);
    if (name === this.folded && (isDirectory || !this.wantsDirectory)) return "exact";
    if (isInside(name, this.folded)) return "inside";
    return this.glob && name.startsWith(this.head) && this.glob(name.slice(this.head.length)) ? "glob" : undefined;
  }

  mayMatchInside(directory: RepoPath): boolean {
    const start = directory === "" ? "" : `${this.fold(directory)}/`;
    const head = this.hasGlob || this.head === "" ? this.head : `${this.head}/`;
    return start.startsWith(head) || head.startsWith(start);
  }

  private fold(path: RepoPath): ByteString {
    return this.ignoresCase ? path.slice(0, this.fixedLength) + lowerAscii(path.slice(this.fixedLength)) : path;
  }
}

/** Items indexed so that a path meets only the plain ones that name it or a directory above it. */
class ItemSet {
  private readonly plain = new Map<RepoPath, PathspecItem[]>();
  private readonly plainAncestors = new Set<RepoPath>();
  private readonly patterns: PathspecItem[] = [];

  constructor(readonly items: readonly PathspecItem[]) {
    for (const item of items) {
      if (item.hasGlob || item.ignoresCase) {
        this.patterns.push(item);
      } else {
        this.plain.set(item.path, [...(this.plain.get(item.path) ?? []), item]);
        for (const ancestor of ["", ...ancestorsOf(item.path)]) this.plainAncestors.add(ancestor);
      }
    }
  }

  /** Whether `test` holds for any item that could cover `path`. */
  someNear(path: RepoPath, test: (item: PathspecItem) => boolean): boolean {
    for (let above = path; this.plain.size > 0; above = parentOf(above)) {
      if (this.plain.get(above)?.some(test)) return true;
      if (above === "") break;
    }
    return this.patterns.some(test);
  }

  mayMatchInside(directory: RepoPath): boolean {
    return this.plainAncestors.has(directory) || this.someNear(directory, (item) => item.mayMatchInside(directory));
  }
}

/** The paths that a command is limited to. With no item that includes, it covers all that is not excluded. */
export class Pathspec implements PathFilter {
  readonly isEmpty: boolean;
  private readonly included: ItemSet;
  private readonly excluded: ItemSet;

  constructor(readonly items: readonly PathspecItem[]) {
    this.isEmpty = items.length === 0;
    this.included = new ItemSet(items.filter((item) => !item.isExclude));
    this.excluded = new ItemSet(items.filter((item) => item.isExclude));
  }

  /** Pass `isDirectory` for a submodule, so that `name/` covers it. */
  matches(path: RepoPath, isDirectory = false): boolean {
    if (this.isEmpty) return true;
    const covers = (item: PathspecItem): boolean => item.match(path, isDirectory) !== undefined;
    if (this.included.items.length > 0 && !this.included.someNear(path, covers)) return false;
    return !this.excluded.someNear(path, covers);
  }

  mayMatchInside(directory: RepoPath): boolean {
    if (this.isEmpty) return true;
    if (this.included.items.length > 0 && !this.included.mayMatchInside(directory)) return false;
    return !this.excluded.someNear(directory, (item) => !item.hasGlob && item.match(directory, true) !== undefined);
  }

  /** The items that cover `path`, exclusions aside. */
  itemsMatching(path: RepoPath, isDirectory = false): PathspecItem[] {
    const found: PathspecItem[] = [];
    this.included.someNear(path, (item) => {
      if (item.match(path, isDirectory)) found.push(item);
      return false;
    });
    return found;
  }

  /** The items, exclusions aside, that cover none of `paths`. */
  unmatched(paths: Iterable<RepoPath>): PathspecItem[] {
    const waiting = new Set(this.included.items);
    for (const path of paths) {
      if (waiting.size === 0) break;
      for (const item of this.itemsMatching(path)) waiting.delete(item);
    }
    return [...waiting];
  }
}

export function parsePathspec(args: readonly ByteString[], context: PathspecContext): Pathspec {
  const isOn = (mode: string): boolean => isSwitchedOn(context.environment.variables, `GIT_${mode}_PATHSPECS`);
  const [literal, glob, noGlob, icase] = ["LITERAL", "GLOB", "NOGLOB", "ICASE"].map(isOn);
  if ((glob && noGlob) || (literal && (glob || icase))) throw badPathspec("the GIT_*_PATHSPECS settings conflict");
  return new Pathspec(
    args.map((original) => {
      if (original === "") {
        throw badPathspec("empty string is not a valid pathspec. please use . instead if you meant to match all paths");
      }
      const { magic, pattern } = literal
        ? { magic: new Set<Magic>(["literal"]), pattern: original }
        : splitMagic(original);
      if (magic.has("literal") && magic.has("glob"))
        throw badPathspec(`${original}: 'literal' and 'glob' are incompatible`);
      if (glob && !magic.has("literal")) magic.add("glob");
      if (noGlob && !magic.has("glob")) magic.add("literal");
      if (icase) magic.add("icase");
      const { path, fixedLength } = fromRoot(pattern, magic.has("top") ? "" : context.prefix, context);
      return new PathspecItem(original, path, path !== "" && /(?:^|\/)\.{0,2}$/.test(pattern), fixedLength, magic);
    }),
  );
}

/** The path from the root that `text` names, taken literally, when the current directory is `prefix`. */
export function resolveRepoPath(text: ByteString, context: Omit<PathspecContext, "environment">): RepoPath {
  return fromRoot(text, context.prefix, context).path;
}

function badPathspec(message: ByteString): ReelError {
  return new ReelError("bad-pathspec", message);
}

function splitMagic(original: ByteString): { magic: Set<Magic>; pattern: ByteString } {
  const magic = new Set<Magic>();
  if (!original.startsWith(":")) return { magic, pattern: original };
  if (original[1] !== "(") {
    const [whole = "", signs = ""] = /^:([!"#%&',\-/;<=>@_`~^]*):?/.exec(original) ?? [];
    for (const sign of signs) {
      if (!"/!^".includes(sign)) throw badPathspec(`Unimplemented pathspec magic '${sign}' in '${original}'`);
      magic.add(sign === "/" ? "top" : "exclude");
    }
    return { magic, pattern: original.slice(whole.length) };
  }
  const close = original.indexOf(")");
  if (close < 0) throw badPathspec(`Missing ')' at the end of pathspec magic in '${original}'`);
  for (const word of original.slice(2, close).split(",").filter(Boolean)) {
    const known = MAGIC_WORDS.find((candidate) => candidate === word);
    if (word.startsWith("attr:")) throw unsupported(`the pathspec magic 'attr' in '${original}'`);
    if (!known) throw badPathspec(`Invalid pathspec magic '${word}' in '${original}'`);
    magic.add(known);
  }
  return { magic, pattern: original.slice(close + 1) };
}

function fromRoot(
  text: ByteString,
  prefix: RepoPath,
  { workTree, config }: Pick<PathspecContext, "workTree" | "config">,
): { path: RepoPath; fixedLength: number } {
  const compose = precomposesUnicode(config) ? precompose : (name: ByteString): ByteString => name;
  const outside = (): never => {
    throw badPathspec(`${text}: '${text}' is outside repository${workTree === undefined ? "" : ` at '${workTree}'`}`);
  };
  if (text.startsWith("/")) {
    const absolute = posix.resolve(text);
    // The work tree may be reached through a link; links inside it are not followed.
    const ways = [...ancestorsOf(absolute), absolute];
    const root =
      ways.find((way) => (way || "/") === workTree) ?? ways.find((way) => workTree && realPath(way) === workTree);
    return { path: compose(absolute.slice((root ?? outside()).length + 1)), fixedLength: 0 };
  }
  const names = prefix === "" ? [] : compose(prefix).split("/");
  let fixedNames = names.length;
  for (const name of compose(text).split("/")) {
    if (name === "..") names.pop() ?? outside();
    else if (name !== "" && name !== ".") names.push(name);
    fixedNames = Math.min(fixedNames, names.length);
  }
  return { path: names.join("/"), fixedLength: names.slice(0, fixedNames).join("/").length };
}
