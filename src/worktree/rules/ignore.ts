import { type ByteString, lowerAscii } from "../../bytes.js";
import { EntryFlag } from "../../git/index/entry.js";
import type { Index } from "../../git/index/index.js";
import { baseName, joinPath, parentOf, type RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { editedLines } from "../../git/text/text-file.js";
import { isRegular } from "../../git/trees/tree.js";
import { lstat } from "../../system/disk.js";
import { compilePathPattern, type PathPattern } from "./path-pattern.js";
import { readRuleFile, readUserRules, withoutNuls } from "./rule-files.js";

export interface Rule {
  readonly matches: PathPattern;
  readonly ignores: boolean;
  /** In lower case; undefined if the pattern ends in a wildcard. */
  readonly lastByte: ByteString | undefined;
}

/** Rules, strongest first. Most patterns end in a plain byte, so a name meets only those that fit its own last byte. */
class RuleList {
  private readonly byLastByte = new Map<ByteString, readonly Rule[]>();

  constructor(readonly rules: readonly Rule[]) {}

  ignores(path: RepoPath, isDirectory: boolean): boolean {
    const name = baseName(path);
    const last = name.charAt(name.length - 1);
    let candidates = this.byLastByte.get(last);
    if (!candidates) {
      candidates = this.rules.filter(({ lastByte }) => lastByte === undefined || lastByte === lowerAscii(last));
      this.byLastByte.set(last, candidates);
    }
    for (const rule of candidates) if (rule.matches(path, name, isDirectory)) return rule.ignores;
    return false;
  }
}

/** The rules in force in a directory; or that all of it is ignored, which no rule below can undo. */
type Scope = RuleList | "ignored";

/** Drops spaces at the end, unless a backslash protects them. */
function withoutTrailingSpaces(line: ByteString): ByteString {
  let end = 0;
  for (let at = 0; at < line.length; at++) {
    if (line[at] === " ") continue;
    if (line[at] === "\\") at++;
    end = at + 1;
  }
  return line.slice(0, end);
}

/** Which untracked paths are ignored. Each `.gitignore` is read once, when first needed. */
export class IgnoreRules {
  private readonly scopes = new Map<RepoPath, Scope>();
  private readonly ignoreCase: boolean;

  constructor(
    private readonly repo: GitRepo,
    private readonly index: Index,
    /** `extra` patterns outweigh all others. Unless `isStandard`, they are the only ones. */
    private readonly options: {
      readonly extra?: readonly ByteString[] | undefined;
      readonly isStandard?: boolean;
      /** Files are deleted by these rules, so an ignore file of the repository that may not be read is an error. */
      readonly isVital?: boolean;
    } = {},
  ) {
    this.ignoreCase = repo.config.getBoolean("core.ignoreCase") ?? false;
  }

  /** Also true for whatever lies below an ignored directory. Knows nothing of which paths are tracked. */
  isIgnored(path: RepoPath, isDirectory: boolean): boolean {
    if (path === "") return false;
    const scope = this.scopeOf(parentOf(path));
    return scope === "ignored" || scope.ignores(path, isDirectory);
  }

  private scopeOf(directory: RepoPath): Scope {
    let scope = this.scopes.get(directory);
    if (!scope) {
      const outer = directory === "" ? new RuleList(this.repositoryRules()) : this.scopeOf(parentOf(directory));
      if (outer === "ignored" || (directory !== "" && outer.ignores(directory, true))) {
        scope = "ignored";
      } else {
        const own = this.options.isStandard === false ? [] : this.parse(this.readIgnoreFile(directory), directory);
        scope = own.length === 0 ? outer : new RuleList([...this.extraRules(), ...own, ...outer.rules]);
      }
      this.scopes.set(directory, scope);
    }
    return scope;
  }

  private extraRules(): Rule[] {
    return this.parse(this.options.extra?.join("\n") ?? "", "");
  }

  private repositoryRules(): Rule[] {
    if (this.options.isStandard === false) return this.extraRules();
    const local = readRuleFile(this.repo, `${this.repo.commonDir}/info/exclude`, this.options.isVital);
    return [
      ...this.extraRules(),
      ...this.parse(local, ""),
      ...this.parse(readUserRules(this.repo, "core.excludesFile", "ignore"), ""),
    ];
  }

  /** Git does not follow a link here. A file that a sparse checkout leaves out is read from the index. */
  private readIgnoreFile(directory: RepoPath): ByteString {
    if (this.repo.workTree === undefined) return "";
    const file = joinPath(directory, ".gitignore");
    const path = `${this.repo.workTree}/${file}`;
    if (lstat(path)?.isFile()) return readRuleFile(this.repo, path, this.options.isVital);
    const entry = this.index.get(file);
    if (!entry || !(entry.flags & EntryFlag.skipWorktree) || !isRegular(entry.mode)) return "";
    return withoutNuls(this.repo, this.repo.objects.readAs(entry.oid, "blob").toString("latin1"), file);
  }

  private parse(text: ByteString, directory: RepoPath): Rule[] {
    return parseRules(text, directory, this.ignoreCase);
  }
}

/** The rules in a file that stands in `directory`, strongest first. */
export function parseRules(text: ByteString, directory: RepoPath, ignoreCase: boolean): Rule[] {
  return editedLines(text)
    .map(withoutTrailingSpaces)
    .filter((line) => line !== "" && !line.startsWith("#"))
    .map((line) => {
      const ignores = !line.startsWith("!");
      const matches = compilePathPattern(ignores ? line : line.slice(1), directory, ignoreCase);
      return { ignores, matches, lastByte: /([^*?\]/])\/?$/.exec(lowerAscii(line))?.[1] };
    })
    .reverse();
}
