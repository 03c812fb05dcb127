// A repository on this machine as the other end of a push. The push is an operation in that repository's log too.
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { readCommit } from "../../git/objects/commit.js";
import { ZERO_OID } from "../../git/objects/object.js";
import { receivePack } from "../../git/packs/receive.js";
import { type ProgramOptions, runHook } from "../../git/programs.js";
import { isValidRefName } from "../../git/refs/names.js";
import type { Repository } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { branchesInUseElsewhere } from "../../git/worktrees.js";
import { transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";
import type { PushTarget, TransportContext } from "../../transport/types.js";
import { switchTrees } from "../checkout-tree.js";
import { findLocalChanges } from "../sequencer/cleanliness.js";
import { advertisedRefs } from "./local-source.js";

type Update = Parameters<PushTarget["push"]>[0][number];
type Refusals = Map<ByteString, ByteString | undefined>;

export function localTarget(other: Repository, { monitor }: TransportContext): PushTarget {
  return {
    refs: advertisedRefs(other, ["refs/"]),
    haves: [],
    async push(updates, { atomic, pushOptions, pack }) {
      const tips = updates.map(({ to }) => to).filter((oid) => oid !== ZERO_OID);
      if (tips.length > 0) await receivePack(other, pack({ thin: true, offsetDeltas: true }), { tips, monitor });
      const hook = (name: string, args: readonly ByteString[], told: readonly Update[] = []): Promise<number> =>
        runHook(other, name, args, hookOptions(other, told, pushOptions));

      const refusals: Refusals = new Map();
      if ((await hook("pre-receive", [], updates)) !== 0)
        return new Map(updates.map(({ name }) => [name, "pre-receive hook declined"]));
      for (const update of updates) {
        const declined = async (): Promise<string | undefined> =>
          (await hook("update", [update.name, update.from, update.to])) === 0 ? undefined : "hook declined";
        refusals.set(update.name, policyRefusal(other, update) ?? (await declined()));
      }
      const results = await transact(other, { command: "receive-pack", args: [] }, (tx) =>
        applyUpdates(tx, updates, new Map(refusals), atomic),
      );
      const made = updates.filter(({ name }) => results.get(name) === undefined);
      if (made.length > 0) {
        await hook("post-receive", [], made);
        await hook(
          "post-update",
          made.map(({ name }) => name),
        );
      }
      return results;
    },
    close: async () => other.close(),
  };
}

function hookOptions(
  { gitDir }: Repository,
  updates: readonly Update[],
  pushOptions: readonly ByteString[],
): ProgramOptions {
  const numbered = Object.fromEntries(pushOptions.map((option, place) => [`GIT_PUSH_OPTION_${place}`, option]));
  return {
    cwd: gitDir,
    input: updates.map(({ from, to, name }) => `${from} ${to} ${name}\n`).join(""),
    variables: {
      GIT_DIR: ".",
      GIT_WORK_TREE: undefined,
      GIT_PUSH_OPTION_COUNT: String(pushOptions.length),
      ...numbered,
    },
  };
}

function policyOf({ config }: Repository, name: string): "refuse" | "allow" | "updateInstead" {
  const value = config.get(`receive.${name}`)?.toLowerCase() ?? "refuse";
  if (value === "updateinstead") return "updateInstead";
  return value === "refuse" || (value !== "warn" && value !== "ignore" && config.getBoolean(`receive.${name}`))
    ? "refuse"
    : "allow";
}

function policyRefusal(other: Repository, { name, from, to }: Update): ByteString | undefined {
  const { config, objects, refs, workTree } = other;
  const isBranch = name.startsWith("refs/heads/");
  const isCurrent = name === refs.currentBranch();
  if (!/^refs\/.+\/./s.test(name) || !isValidRefName(name)) return "funny refname";
  const isCheckedOut = (isCurrent && workTree !== undefined) || branchesInUseElsewhere(other).has(name);
  const checkoutPolicy = policyOf(other, "denyCurrentBranch");
  if (isCheckedOut && (checkoutPolicy === "refuse" || (checkoutPolicy === "updateInstead" && !isCurrent)))
    return "branch is currently checked out";
  if (to === ZERO_OID) {
    if (isBranch && config.getBoolean("receive.denyDeletes")) return "deletion prohibited";
    return isCurrent && policyOf(other, "denyDeleteCurrent") !== "allow"
      ? "deletion of the current branch prohibited"
      : undefined;
  }
  if (isBranch && objects.header(to)?.type !== "commit") return "a branch must point at a commit";
  const mustAdvance = isBranch && from !== ZERO_OID && config.getBoolean("receive.denyNonFastForwards");
  return mustAdvance && !graphOf(other).isAncestor(from, to) ? "non-fast-forward" : undefined;
}

function applyUpdates(tx: Transaction, updates: readonly Update[], refusals: Refusals, atomic: boolean): Refusals {
  for (const { name, from } of updates) {
    if ((tx.state.refs.get(name) ?? ZERO_OID) !== from)
      refusals.set(name, refusals.get(name) ?? "the ref moved meanwhile");
  }
  if (atomic && [...refusals.values()].some(Boolean)) {
    return new Map([...refusals].map(([name, refusal]) => [name, refusal ?? "atomic push failure"]));
  }
  for (const { name, to } of updates.filter((update) => !refusals.get(update.name))) {
    try {
      if (name === tx.branch && tx.repo.workTree && policyOf(tx.repo, "denyCurrentBranch") === "updateInstead") {
        if (findLocalChanges(tx)) throw new ReelError("local-changes", "the work tree has changes");
        switchTrees(tx, tx.headTree, readCommit(tx.repo.objects, to).tree, "push");
      }
      if (to === ZERO_OID) tx.deleteRef(name);
      else tx.moveRef(name, to, "push");
    } catch (error) {
      if (atomic || !(error instanceof ReelError)) throw error;
      refusals.set(name, error.rawMessage);
    }
  }
  return refusals;
}
