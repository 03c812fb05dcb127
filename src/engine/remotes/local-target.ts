// A repository on this machine as the other end of a push. The push is an operation in that repository's log too.
import type { ByteString } from "../../bytes.js";
import { ReelError, unsupported } from "../../errors.js";
import { checkSettings } from "../../git/config/unhonoured.js";
import { readCommit } from "../../git/objects/commit.js";
import { ZERO_OID } from "../../git/objects/object.js";
import { receivePack } from "../../git/packs/receive/receive.js";
import { isValidRefName } from "../../git/refs/names.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { branchesInUseElsewhere } from "../../git/worktrees.js";
import { transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";
import { type ProgramOptions, runHook } from "../../programs/programs.js";
import type { PushTarget, TransportContext } from "../../transport/types.js";
import { cut } from "../../transport/wire/advertisement.js";
import { switchTrees } from "../checkout/checkout-tree.js";
import { findLocalChanges } from "../sequencer/cleanliness.js";
import { hiddenRefs, isAtOrBelow } from "./hidden-refs.js";
import { advertisedRefs } from "./local-source.js";

type Update = Parameters<PushTarget["push"]>[0][number];
type Refusals = Map<ByteString, ByteString | undefined>;

export function localTarget(other: GitRepo, { monitor }: TransportContext): PushTarget {
  const { config } = other;
  const isHidden = hiddenRefs(config, "receive");
  return {
    refs: advertisedRefs(other, ["refs/"]).filter(({ name }) => !isHidden(name)),
    haves: [],
    takesSignature: config.get("receive.certNonceSeed") !== undefined,
    async push(updates, { atomic, pushOptions, pack }) {
      checkSettings(other, "write");
      if (atomic && config.getBoolean("receive.advertiseAtomic") === false)
        throw unsupported("--atomic, which receive.advertiseAtomic turns off there,", "Nothing was pushed.");
      if (pushOptions.length > 0 && config.getBoolean("receive.advertisePushOptions") === false)
        throw unsupported("a push option, which receive.advertisePushOptions turns off there,", "Nothing was pushed.");
      const tips = updates.map(({ to }) => to).filter((oid) => oid !== ZERO_OID);
      if (tips.length > 0) {
        const chunks = atMost(config.getInteger("receive.maxInputSize"), pack({ thin: true, offsetDeltas: true }));
        await receivePack(other, chunks, { tips, direction: "receive", monitor });
      }
      const hook = (name: string, args: readonly ByteString[], told: readonly Update[] = []): Promise<number> =>
        runHook(other, name, args, hookOptions(other, told, pushOptions));

      const refusals: Refusals = new Map();
      if ((await hook("pre-receive", [], updates)) !== 0)
        return new Map(updates.map(({ name }) => [name, "pre-receive hook declined"]));
      for (const update of updates) {
        const declined = async (): Promise<string | undefined> =>
          (await hook("update", [update.name, update.from, update.to])) === 0 ? undefined : "hook declined";
        const hidden = isHidden(update.name)
          ? `deny ${update.to === ZERO_OID ? "deleting" : "updating"} a hidden ref`
          : undefined;
        refusals.set(update.name, hidden ?? policyRefusal(other, update) ?? (await declined()));
      }
      const results = await transact(other, { command: "receive-pack", args: [] }, (tx) =>
        applyUpdates(tx, updates, new Map(refusals), atomic),
      );
      const made = updates.filter(({ name }) => results.get(name) === undefined);
      if (made.length > 0) {
        if (config.getBoolean("receive.updateServerInfo"))
          other.environment.warn("receive.updateServerInfo is not supported; run 'git update-server-info' there");
        await hook("post-receive", [], made);
        const names = made.map(({ name }) => name);
        await hook("post-update", names);
      }
      return results;
    },
    close: async () => other.close(),
  };
}

async function* atMost(limit: number | undefined, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (limit && size > limit) {
      const problem = `the pack exceeds the ${limit} bytes that receive.maxInputSize allows there`;
      throw new ReelError("limit-exceeded", problem, { hint: "Nothing was pushed.", exitCode: 1 });
    }
    yield chunk;
  }
}

/** Whether the repository leaves this update to its `proc-receive` hook. A rule is `[FLAGS:]PREFIX`. */
function isLeftToHook({ config }: GitRepo, { name, from, to }: Update): boolean {
  const kind = from === ZERO_OID ? "a" : to === ZERO_OID ? "d" : "m";
  return config.getAll("receive.procReceiveRefs").some((rule) => {
    const [flags, prefix] = rule.includes(":") ? cut(rule, ":") : ["adm", rule];
    return flags.includes(kind) && isAtOrBelow(name, prefix) !== flags.includes("!");
  });
}

function hookOptions(
  { gitDir }: GitRepo,
  updates: readonly Update[],
  pushOptions: readonly ByteString[],
): ProgramOptions {
  const numbered = Object.fromEntries(pushOptions.map((option, place) => [`GIT_PUSH_OPTION_${place}`, option]));
  const pushed = { GIT_PUSH_OPTION_COUNT: String(pushOptions.length), ...numbered };
  const input = updates.map(({ from, to, name }) => `${from} ${to} ${name}\n`).join("");
  return { cwd: gitDir, input, variables: { GIT_DIR: ".", GIT_WORK_TREE: undefined, ...pushed } };
}

function policyOf({ config }: GitRepo, name: string): "refuse" | "allow" | "updateInstead" {
  const value = config.get(`receive.${name}`)?.toLowerCase() ?? "refuse";
  if (value === "updateinstead") return "updateInstead";
  return value === "refuse" || (value !== "warn" && value !== "ignore" && config.getBoolean(`receive.${name}`))
    ? "refuse"
    : "allow";
}

function policyRefusal(other: GitRepo, update: Update): ByteString | undefined {
  if (isLeftToHook(other, update)) return "receive.procReceiveRefs is not supported";
  const { name, from, to } = update;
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
