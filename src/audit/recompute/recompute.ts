// Runs each recorded merge, pick and commit again from its inputs. Nothing is stored.

import type { ByteString } from "../../bytes.js";
import { readLabel } from "../../engine/operations/labels.js";
import { Merger } from "../../engine/three-way/merger.js";
import { StrategyFailure } from "../../engine/three-way/resolve.js";
import { hasCode } from "../../errors.js";
import { readCommit } from "../../git/objects/commit.js";
import { isOid, type Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { withHistory } from "../../history/history.js";
import type { Event, MergeComputed, MergeInputs } from "../../history/log/events.js";
import { NO_TIP } from "../../history/log/log.js";
import { formatPosition, type OperationHeader, type StepRecord } from "../../history/log/records.js";
import { branchOf, headOf } from "../../history/state/state.js";
import { MERGE_FILES } from "../../history/state/state-files.js";
import { WholeProjection } from "../../history/state/worktree-states.js";
import type { MergeResult } from "../../merge/result.js";
import { type Monitor, report } from "../../progress.js";
import { recordPages } from "../export/pages.js";
import { type Derivation, derivationOf, tellsOfCommit } from "./inputs.js";
import { rebuildCommit } from "./rebuild-commit.js";

export type Outcome =
  /** A recorded merge gave the same tree again, or a plain commit the same id. */
  | { readonly status: "reproduced" }
  /** The commit holds just what its merge or pick gives by itself. */
  | { readonly status: "automatic" }
  /** The commit differs from what its merge gives, which had conflicts ("resolved") or had none ("amended"). */
  | { readonly status: "resolved" | "amended"; readonly automaticTree: Oid; readonly tree: Oid }
  | { readonly status: "mismatch" | "unknown"; readonly reason: ByteString };

export type Finding = Outcome & {
  readonly id: string;
  readonly label: ByteString;
  /** Undefined where the finding is about a recorded merge's tree. */
  readonly commit: Oid | undefined;
  /** Whether git made it, so that its inputs are inferred. */
  readonly isObserved: boolean;
};

/** The objects that a finding names can be read until the next is asked for. No lock is held while merges run. */
export async function* recompute(repo: GitRepo, monitor?: Monitor): AsyncGenerator<Finding> {
  const end = await withHistory(repo, ({ tip }) => tip, { catchUp: false });
  const recomputer = new Recomputer(repo);
  for await (const page of recordPages(repo, NO_TIP, end)) {
    try {
      for (const { content } of page) {
        yield* recomputer.follow(content);
        report(monitor, "Recomputing steps", content.sequence, end.sequence);
      }
    } finally {
      await recomputer.merger.close();
      repo.objects.discard();
    }
  }
}

function compare({ tree: automaticTree, isClean }: Pick<MergeResult, "tree" | "isClean">, tree: Oid): Outcome {
  if (tree === automaticTree && isClean) return { status: "automatic" };
  return { status: isClean ? "amended" : "resolved", automaticTree, tree };
}

class Recomputer {
  readonly merger: Merger;
  readonly #state = new WholeProjection();
  #header: OperationHeader | undefined;
  /** A merge whose result awaits its commit, and whether the present command would make that commit. */
  #pending: { readonly merge: MergeComputed; isOwn: boolean } | undefined;
  /** The last commit that a merge led to, in case it is amended. */
  #last: { readonly commit: Oid; readonly merge: Pick<MergeResult, "tree" | "isClean"> } | undefined;

  constructor(private readonly repo: GitRepo) {
    this.merger = new Merger(repo);
  }

  async *follow(record: StepRecord): AsyncGenerator<Finding> {
    const { header, label, events } = record;
    const state = this.#state.enter(record.worktree);
    if (header) this.#begin(header, events);
    const isObserved = this.#header?.origin === "observed";
    const about = { id: formatPosition(record), label, isObserved };
    for (const event of events) {
      const commit = this.#newHead(event);
      if (event.type === "MergeComputed") {
        this.#pending = { merge: event, isOwn: true };
        yield { ...about, commit: undefined, ...(await orUnknown(() => this.#rerun(event))) };
      } else if (commit !== undefined) {
        const isMade = isObserved ? tellsOfCommit(label) : readLabel(label)?.kind === "commit" || this.#pending?.isOwn;
        const isJudged = isMade && this.#header?.origin !== "baseline";
        const outcome = isJudged && (await orUnknown(() => this.#judge(label, commit, isObserved)));
        if (outcome) yield { ...about, commit, ...outcome };
        this.#pending = undefined;
      }
      state.apply(event);
    }
    if (![...MERGE_FILES, "REBASE_HEAD"].some((name) => state.files.has(name))) this.#pending = undefined;
  }

  #begin(header: OperationHeader, events: readonly Event[]): void {
    this.#header = header;
    if (!this.#pending || header.continues !== undefined) return;
    this.#pending.isOwn = header.args.includes("--continue");
    const restoresState = header.cursor && events.some((event) => event.type === "StateFileChanged");
    if (restoresState) this.#pending = undefined;
  }

  /** The commit to which `event` moves the current branch, or a detached HEAD. */
  #newHead(event: Event): Oid | undefined {
    const movesHead =
      event.type === "HeadSwitched" || (event.type === "RefMoved" && event.ref === branchOf(this.#state));
    return movesHead && event.to !== null && isOid(event.to) && event.to !== headOf(this.#state) ? event.to : undefined;
  }

  async #rerun({ inputs, tree, isClean }: MergeComputed): Promise<Outcome> {
    const result = await this.#merge(inputs);
    if (result?.tree === tree && result.isClean === isClean) return { status: "reproduced" };
    const describe = (id: Oid, clean: boolean): string => `${id}${clean ? "" : " with conflicts"}`;
    const given = result ? describe(result.tree, result.isClean) : "no result";
    const reason = `the log has the tree ${describe(tree, isClean)}, but its inputs give ${given}`;
    return { status: "mismatch", reason };
  }

  async #merge(inputs: MergeInputs): Promise<MergeResult | undefined> {
    try {
      return await this.merger.merge(inputs);
    } catch (error) {
      if (error instanceof StrategyFailure || hasCode(error, "invalid-argument")) return undefined;
      throw error;
    }
  }

  /** Undefined for a plain commit by git: the log's index for it was inferred from the commit, and proves nothing. */
  async #judge(label: ByteString, commit: Oid, isObserved: boolean): Promise<Outcome | undefined> {
    const before = this.#state;
    const { tree } = readCommit(this.repo.objects, commit);
    let merge: Pick<MergeResult, "tree" | "isClean"> | undefined = this.#pending?.merge;
    if (!isObserved) {
      const inputs = this.#pending?.isOwn ? this.#pending.merge.inputs : undefined;
      const merged = inputs?.base === null ? inputs.theirs : [];
      const mayBePartial = readLabel(label)?.kind === "commit";
      const { rebuilt, isAmended } = rebuildCommit(this.repo, commit, { before, merged, mayBePartial });
      if (rebuilt !== commit)
        return { status: "mismatch", reason: `the index and parents in the log give the commit ${rebuilt}` };
      if (isAmended && !merge && this.#last?.commit === headOf(before)) merge = this.#last?.merge;
      if (isAmended && !merge) return { status: "reproduced" };
    }
    if (!merge) {
      const derivation = derivationOf(this.repo, label, commit, before);
      if (!derivation) return isObserved ? undefined : { status: "reproduced" };
      merge = await this.#infer(derivation, tree);
      if (!merge) return { status: "unknown", reason: `the inputs of this ${derivation.kind} cannot be told` };
    }
    this.#last = { commit, merge };
    return compare(merge, tree);
  }

  /** Of several candidates, only one that gives the very tree can be told from the rest. */
  async #infer({ candidates }: Derivation, tree: Oid): Promise<MergeResult | undefined> {
    const distinct = new Map(candidates.map((inputs) => [`${inputs.base} ${inputs.theirs}`, inputs]));
    for (const inputs of distinct.values()) {
      const result = await this.#merge(inputs);
      if (distinct.size === 1 || result?.tree === tree) return result;
    }
    return undefined;
  }
}

async function orUnknown<T>(find: () => Promise<T>): Promise<T | Outcome> {
  try {
    return await find();
  } catch (error) {
    if (!hasCode(error, "missing-object", "unsupported")) throw error;
    return { status: "unknown", reason: error.rawMessage };
  }
}
