import { baseName, parentOf, type RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { parseRules, type Rule } from "./ignore.js";
import { readRuleFile } from "./rule-files.js";

/** The paths that a sparse checkout has files for. Cone mode writes ordinary patterns, so one reading serves both. */
export class SparseRules {
  readonly #directories = new Map<RepoPath, boolean>([["", false]]);

  private constructor(private readonly rules: readonly Rule[]) {}

  /** Undefined unless the checkout is sparse. */
  static of(repo: GitRepo): SparseRules | undefined {
    if (!repo.config.getBoolean("core.sparseCheckout")) return undefined;
    const text = readRuleFile(repo, `${repo.gitDir}/info/sparse-checkout`);
    return text === ""
      ? undefined
      : new SparseRules(parseRules(text, "", repo.config.getBoolean("core.ignoreCase") ?? false));
  }

  /** The innermost name that a pattern matches decides. */
  includes(path: RepoPath, isDirectory = false): boolean {
    const rule = this.rules.find(({ matches }) => matches(path, baseName(path), isDirectory));
    if (rule) return rule.ignores;
    const parent = parentOf(path);
    const isIncluded = this.#directories.get(parent) ?? this.includes(parent, true);
    this.#directories.set(parent, isIncluded);
    return isIncluded;
  }
}
