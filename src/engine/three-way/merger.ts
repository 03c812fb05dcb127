import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { readCommit } from "../../git/objects/commit.js";
import type { GitRepo } from "../../git/repository.js";
import type { MergeInputs } from "../../history/log/events.js";
import type { MergeResult } from "../../merge/result.js";
import type { Monitor } from "../../progress.js";
import { mergeEngineFor } from "./engine.js";
import { cleanResult, mergeByOctopus, mergeByResolve, StrategyFailure } from "./resolve.js";

const STRATEGIES = ["octopus", "ort", "ours", "recursive", "resolve", "subtree"] as const;

type Strategy = (typeof STRATEGIES)[number];
type Engine = ReturnType<typeof mergeEngineFor>;

export function requireStrategy(name: ByteString): Strategy {
  const strategy = STRATEGIES.find((known) => known === name);
  if (strategy) return strategy;
  throw new ReelError("invalid-argument", `Could not find merge strategy '${name}'.`, {
    hint: `Available strategies are: ${STRATEGIES.join(" ")}.`,
    exitCode: 1,
  });
}

/** Runs any strategy in memory, from the inputs alone. What one merge learns of renames serves the next. */
export class Merger {
  #current: { readonly options: ByteString; readonly engine: Engine } | undefined;

  constructor(
    private readonly repo: GitRepo,
    private readonly monitor?: Monitor,
  ) {}

  /** A conflict is a result. Throws a `StrategyFailure` if the strategy cannot make such a merge at all. */
  async merge(inputs: MergeInputs): Promise<MergeResult> {
    const { base, ours, options } = inputs;
    const [theirs, ...more] = inputs.theirs;
    const strategy = requireStrategy(inputs.strategy ?? (more.length > 0 ? "octopus" : "ort"));
    if (strategy === "ours") return cleanResult(base === null ? readCommit(this.repo.objects, ours).tree : ours);
    if (strategy === "octopus") return mergeByOctopus(this.repo, inputs);
    if (theirs === undefined || more.length > 0) throw new StrategyFailure(strategy, "it merges only two heads");
    if (strategy === "resolve") return mergeByResolve(this.repo, inputs, theirs);

    const engine = await this.#engineFor(strategy === "subtree" ? ["subtree", ...options] : options);
    const labels = { ...inputs.labels, theirs: inputs.labels.theirs[0] ?? theirs };
    return base === null
      ? engine.mergeCommits(ours, theirs, labels)
      : engine.mergeTrees({ base, ours, theirs }, labels);
  }

  async close(): Promise<void> {
    await this.#current?.engine.close();
    this.#current = undefined;
  }

  async #engineFor(strategyOptions: readonly ByteString[]): Promise<Engine> {
    const options = strategyOptions.join("\0");
    if (this.#current?.options !== options) await this.close();
    this.#current ??= { options, engine: mergeEngineFor(this.repo, strategyOptions, this.monitor) };
    return this.#current.engine;
  }
}
