import type { ByteString } from "../../bytes.js";
import { isSwitchedOn } from "../../git/config/config.js";
import { baseName, joinPath, parentOf, type RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { unescapePath } from "../../git/text/quote.js";
import { editedLines } from "../../git/text/text-file.js";
import { compilePathPattern, type PathPattern } from "./path-pattern.js";
import { readRuleFile, readUserRules, withoutNuls } from "./rule-files.js";

/** True when set, false when unset with `-`, or a value. An unspecified attribute is absent. */
export type AttributeValues = ReadonlyMap<ByteString, ByteString | boolean>;

/** Null makes the attribute unspecified again, as `!` does. */
type Assignment = readonly [name: ByteString, value: ByteString | boolean | null];

interface Rule {
  readonly matches: PathPattern;
  /** Strongest first. */
  readonly assignments: readonly Assignment[];
}

const NONE: AttributeValues = new Map();
const BUILT_IN = "[attr]binary -diff -merge -text";
const MACRO = "[attr]";
const MAX_LINE_LENGTH = 2047;
const LINE = /^[ \t\r]*(?:"((?:[^"\\]|\\.)*)"|([^ \t\r#][^ \t\r]*))(.*)$/s;
const NAME = /^[A-Za-z0-9_.][A-Za-z0-9_.-]*$/;

function parseAssignment(word: ByteString): Assignment {
  const [, sign, name = "", value] = /^([-!]?)([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
  return [name, sign === "-" ? false : sign === "!" ? null : (value ?? true)];
}

/** The attributes of files, from every source that Git consults. Each file is read once, when first needed. */
export class Attributes {
  /** By directory, strongest first. */
  private readonly rules = new Map<RepoPath, readonly Rule[]>();
  private readonly macros = new Map<ByteString, readonly Assignment[]>();
  private readonly assignedNames = new Map<readonly Rule[], ReadonlySet<ByteString>>();
  private overrides: readonly Rule[] = [];
  private readonly ignoreCase: boolean;

  constructor(
    private readonly repo: GitRepo,
    /** Supplies a path such as `dir/.gitattributes` from the work tree, the index or a tree. */
    private readonly readAttributesFile: (path: RepoPath) => ByteString | undefined,
  ) {
    this.ignoreCase = repo.config.getBoolean("core.ignoreCase") ?? false;
  }

  get(path: RepoPath): AttributeValues {
    const rules = this.rulesIn(parentOf(path));
    if (rules.length === 0) return NONE;
    const name = baseName(path);
    let decided: Map<ByteString, Assignment[1]> | undefined;
    for (const { matches, assignments } of rules) {
      if (!matches(path, name, false)) continue;
      decided ??= new Map();
      this.assign(decided, assignments);
    }
    if (!decided) return NONE;
    const values = new Map<ByteString, ByteString | boolean>();
    for (const [attribute, value] of decided) if (value !== null) values.set(attribute, value);
    return values;
  }

  /** Like `get`, for a caller that cares only for `names`. Where no rule mentions them, no pattern is tried. */
  getAmong(path: RepoPath, names: readonly ByteString[]): AttributeValues {
    const rules = this.rulesIn(parentOf(path));
    let assigned = this.assignedNames.get(rules);
    if (!assigned) {
      const found = new Set(rules.flatMap(({ assignments }) => assignments.map(([name]) => name)));
      for (const name of found) for (const [implied] of this.macros.get(name) ?? []) found.add(implied);
      assigned = found;
      this.assignedNames.set(rules, assigned);
    }
    return names.some((name) => assigned.has(name)) ? this.get(path) : NONE;
  }

  private assign(decided: Map<ByteString, Assignment[1]>, assignments: readonly Assignment[]): void {
    const pending = assignments.toReversed();
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [name, value] = next;
      if (decided.has(name)) continue;
      decided.set(name, value);
      if (value === true) pending.push(...(this.macros.get(name)?.toReversed() ?? []));
    }
  }

  private rulesIn(directory: RepoPath): readonly Rule[] {
    let rules = this.rules.get(directory);
    if (!rules) {
      rules = directory === "" ? this.rootRules() : this.nestedRules(directory);
      this.rules.set(directory, rules);
    }
    return rules;
  }

  /** Parsed weakest first, so that the strongest definition of a macro stays. */
  private rootRules(): Rule[] {
    const { repo } = this;
    const hasSystem = !isSwitchedOn(repo.environment.variables, "GIT_ATTR_NOSYSTEM");
    const sources = [
      this.parse(BUILT_IN, "", ""),
      this.parse(hasSystem ? readRuleFile(repo, "/etc/gitattributes") : "", "", "/etc/gitattributes"),
      this.parse(readUserRules(repo, "core.attributesFile", "attributes"), "", "core.attributesFile"),
      this.parseFileIn(""),
    ];
    const info = `${repo.commonDir}/info/attributes`;
    this.overrides = this.parse(readRuleFile(repo, info), "", info);
    return [...this.overrides, ...sources.reverse().flat()];
  }

  private nestedRules(directory: RepoPath): readonly Rule[] {
    const outer = this.rulesIn(parentOf(directory));
    const own = this.parseFileIn(directory);
    return own.length === 0 ? outer : [...this.overrides, ...own, ...outer.slice(this.overrides.length)];
  }

  private parseFileIn(directory: RepoPath): Rule[] {
    const file = joinPath(directory, ".gitattributes");
    return this.parse(withoutNuls(this.repo, this.readAttributesFile(file) ?? "", file), directory, file);
  }

  private parse(text: ByteString, directory: RepoPath, file: ByteString): Rule[] {
    const rules: Rule[] = [];
    for (const [index, line] of editedLines(text).entries()) {
      const problem = line.length > MAX_LINE_LENGTH ? "the line is too long" : this.parseLine(line, directory, rules);
      if (problem) this.repo.environment.warn(`ignoring ${file}:${index + 1}: ${problem}`);
    }
    return rules.reverse();
  }

  /** Adds the line's rule or macro, or says what is wrong with it. */
  private parseLine(line: ByteString, directory: RepoPath, rules: Rule[]): ByteString | undefined {
    const [, quoted, plain, rest = ""] = LINE.exec(line) ?? [];
    const pattern = quoted === undefined ? plain : unescapePath(quoted);
    if (pattern === undefined) return undefined;
    const assignments = (rest.match(/[^ \t\r]+/g) ?? []).map(parseAssignment).reverse();
    const invalid = assignments.find(([name]) => !NAME.test(name));
    if (invalid) return `${invalid[0]} is not a valid attribute name`;
    if (pattern.startsWith("!")) return "attributes have no negative patterns; write '\\!' for a literal '!'";
    if (!pattern.startsWith(MACRO) || pattern === MACRO) {
      rules.push({ matches: compilePathPattern(pattern, directory, this.ignoreCase), assignments });
    } else if (directory === "") {
      this.macros.set(pattern.slice(MACRO.length), assignments);
    } else {
      return "macros can be defined only at the top level";
    }
    return undefined;
  }
}
