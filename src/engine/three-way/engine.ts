// Sets up the merge engine for a repository, from its settings and the values of -X.
import { type ByteString, lowerAscii } from "../../bytes.js";
import type { DiffAlgorithm, WhitespaceRules } from "../../diff/lines/diff.js";
import { RenameContext } from "../../diff/renames/context.js";
import { DEFAULT_THRESHOLD, parseThreshold } from "../../diff/renames/threshold.js";
import { ReelError } from "../../errors.js";
import type { Config } from "../../git/config/config.js";
import type { GitRepo } from "../../git/repository.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { graphOf } from "../../git/revisions/graph.js";
import { PathLimit } from "../../git/trees/path-limit.js";
import type { ConflictStyle } from "../../merge/content/file.js";
import { MergeEngine } from "../../merge/engine.js";
import type { MergeResult } from "../../merge/result.js";
import type { MergeObjects, MergeSettings } from "../../merge/settings.js";
import type { Monitor } from "../../progress.js";
import { Converter } from "../../worktree/convert/convert.js";
import { attributesOf, blobSource, configuredRenames } from "../reading/diff.js";
import { driversFor } from "./drivers.js";
import { submoduleHistory } from "./submodules.js";

/** What `-X` can set. */
interface Choices {
  favor?: "ours" | "theirs";
  subtree?: ByteString;
  findsRenames?: boolean;
  threshold?: number;
  algorithm?: DiffAlgorithm;
  renormalizes?: boolean;
  whitespace?: WhitespaceRules;
}

const PLAIN_OPTIONS: Readonly<Record<string, Choices>> = {
  ours: { favor: "ours" },
  theirs: { favor: "theirs" },
  subtree: { subtree: "" },
  patience: { algorithm: "patience" },
  histogram: { algorithm: "histogram" },
  renormalize: { renormalizes: true },
  "no-renormalize": { renormalizes: false },
  "no-renames": { findsRenames: false },
  "find-renames": { findsRenames: true, threshold: DEFAULT_THRESHOLD },
  "ignore-all-space": { whitespace: { ignoreAll: true } },
  "ignore-space-change": { whitespace: { ignoreChange: true } },
  "ignore-space-at-eol": { whitespace: { ignoreAtEol: true } },
  "ignore-cr-at-eol": { whitespace: { ignoreCrAtEol: true } },
};
const ALGORITHMS: readonly DiffAlgorithm[] = ["myers", "minimal", "patience", "histogram"];
const STYLES: readonly ConflictStyle[] = ["merge", "diff3", "zdiff3"];

/** Needs no work tree. The caller closes the engine. */
export function mergeEngineFor(repo: GitRepo, strategyOptions: readonly ByteString[], monitor?: Monitor): MergeEngine {
  const settings = settingsOf(repo, parseChoices(strategyOptions));
  const renameContext = new RenameContext(blobSource(repo, undefined), monitor);
  const limit = new PathLimit(repo.objects);
  const objects: MergeObjects = { readAs: limit.readAs.bind(limit), write: repo.objects.write.bind(repo.objects) };
  // A series of picks reads the same trees many times, which must not count towards the limit on repeated subtrees.
  class LimitedEngine extends MergeEngine {
    override mergeTrees(...args: Parameters<MergeEngine["mergeTrees"]>): Promise<MergeResult> {
      limit.restart();
      return super.mergeTrees(...args);
    }
  }
  return new LimitedEngine({ objects, graph: graphOf(repo), renameContext, abbreviate: abbreviator(repo) }, settings);
}

function settingsOf(repo: GitRepo, choices: Choices): MergeSettings {
  const { config } = repo;
  const { favor, subtree, whitespace, threshold = DEFAULT_THRESHOLD } = choices;
  const findsRenames = choices.findsRenames ?? configuredRenames(repo, "merge", "diff") !== undefined;
  const limit = config.getInteger("merge.renameLimit") ?? config.getInteger("diff.renameLimit") ?? 0;
  const directories = config.getBooleanOr("merge.directoryRenames", "conflict") ?? "conflict";
  const renormalizes = choices.renormalizes ?? config.getBoolean("merge.renormalize");
  const converter = renormalizes ? new Converter(repo, attributesOf(repo)) : undefined;
  const style = configured(config, "merge.conflictStyle", (name) => STYLES.find((known) => known === name));
  const algorithm = choices.algorithm ?? configured(config, "diff.algorithm", algorithmNamed);
  return {
    renames: findsRenames ? { threshold, limit, directories } : undefined,
    content: { style, favor, algorithm, whitespace },
    subtree,
    renormalize:
      converter && ((path, blob) => converter.toRepository(path, converter.toWorkTree(path, blob), () => undefined)),
    driverFor: driversFor(repo),
    submoduleAt: (path) => submoduleHistory(repo, path),
  };
}

function configured<Value>(
  config: Config,
  name: string,
  parse: (text: ByteString) => Value | undefined,
): Value | undefined {
  const text = config.get(name);
  if (text === undefined) return undefined;
  const value = parse(text);
  if (value === undefined) throw new ReelError("bad-config", `unknown value '${text}' given for '${name}'`);
  return value;
}

function algorithmNamed(text: ByteString): DiffAlgorithm | undefined {
  const name = lowerAscii(text);
  return name === "default" ? "myers" : ALGORITHMS.find((known) => known === name);
}

function parseChoices(options: readonly ByteString[]): Choices {
  const choices: Choices = {};
  for (const option of options) {
    const chosen = Object.hasOwn(PLAIN_OPTIONS, option) ? PLAIN_OPTIONS[option] : parseValued(option);
    if (!chosen) throw new ReelError("invalid-argument", `unknown strategy option: -X${option}`);
    Object.assign(choices, chosen, { whitespace: { ...choices.whitespace, ...chosen.whitespace } });
  }
  return choices;
}

function parseValued(option: ByteString): Choices | undefined {
  const [, name, value = ""] = /^([^=]*)=(.*)$/s.exec(option) ?? [];
  if (name === "subtree") return { subtree: value };
  const algorithm = name === "diff-algorithm" ? algorithmNamed(value) : undefined;
  if (algorithm) return { algorithm };
  const threshold = name === "find-renames" || name === "rename-threshold" ? parseThreshold(value) : undefined;
  return threshold === undefined ? undefined : { findsRenames: true, threshold };
}
