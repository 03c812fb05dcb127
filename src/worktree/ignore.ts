import type { ByteString } from "../bytes.js";
import { lstat } from "../git/disk.js";
import { baseName, joinPath, parentOf, type RepoPath } from "../git/paths.js";
import type { Repository } from "../git/repository.js";
import { editedLines } from "../git/text-file.js";
import { compilePathPattern, type PathPattern } from "./path-pattern.js";
import { readRuleFile, readUserRules } from "./rule-files.js";

interface Rule {
  readonly matches: PathPattern;
  readonly ignores: boolean;
}

/** The rules in force in a directory, strongest first; or that all of it is ignored, which no rule below can undo. */
type Scope = readonly Rule[] | "ignored";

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

function decide(scope: Scope, path: RepoPath, isDirectory: boolean): boolean {
  if (scope === "ignored") return true;
  const name = baseName(path);
  for (const rule of scope) if (rule.matches(path, name, isDirectory)) return rule.ignores;
  return false;
}

/** Which untracked paths are ignored. Each `.gitignore` is read once, when first needed. */
export class IgnoreRules {
  private readonly scopes = new Map<RepoPath, Scope>();
  private readonly ignoreCase: boolean;

  constructor(private readonly repo: Repository) {
    this.ignoreCase = repo.config.getBoolean("core.ignoreCase") ?? false;
  }

  /** Also true for whatever lies below an ignored directory. Knows nothing of which paths are tracked. */
  isIgnored(path: RepoPath, isDirectory: boolean): boolean {
    return path !== "" && decide(this.scopeOf(parentOf(path)), path, isDirectory);
  }

  private scopeOf(directory: RepoPath): Scope {
    let scope = this.scopes.get(directory);
    if (!scope) {
      const outer = directory === "" ? this.repositoryRules() : this.scopeOf(parentOf(directory));
      if (outer === "ignored" || (directory !== "" && decide(outer, directory, true))) {
        scope = "ignored";
      } else {
        const own = this.parse(this.readIgnoreFile(directory), directory);
        scope = own.length === 0 ? outer : [...own, ...outer];
      }
      this.scopes.set(directory, scope);
    }
    return scope;
  }

  private repositoryRules(): Rule[] {
    const local = readRuleFile(this.repo, `${this.repo.commonDir}/info/exclude`);
    return [...this.parse(local, ""), ...this.parse(readUserRules(this.repo, "core.excludesFile", "ignore"), "")];
  }

  /** Git does not follow a link here. */
  private readIgnoreFile(directory: RepoPath): ByteString {
    if (this.repo.workTree === undefined) return "";
    const path = `${this.repo.workTree}/${joinPath(directory, ".gitignore")}`;
    return lstat(path)?.isFile() ? readRuleFile(this.repo, path) : "";
  }

  private parse(text: ByteString, directory: RepoPath): Rule[] {
    return editedLines(text)
      .map(withoutTrailingSpaces)
      .filter((line) => line !== "" && !line.startsWith("#"))
      .map((line) => {
        const ignores = !line.startsWith("!");
        return { ignores, matches: compilePathPattern(ignores ? line : line.slice(1), directory, this.ignoreCase) };
      })
      .reverse();
  }
}
