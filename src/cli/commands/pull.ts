import { ReelError } from "../../errors.js";
import { openRepository } from "../../git/repository.js";
import { rebase } from "../../operations/rebase/rebase.js";
import {
  forkPointBeforeFetch,
  rebaseMode,
  rebaseUpstream,
  relationTo,
  requireReadyToPull,
} from "../../operations/remotes/pull.js";
import { displayUrl } from "../../transport/address.js";
import { type Context, defineCommand } from "../command.js";
import { FETCH_OPTIONS, runFetch } from "../fetching.js";
import { MERGE_OPTIONS, runMerge } from "../merging.js";
import type { Arguments } from "../options.js";
import { reportRebase } from "../rebasing.js";
import { sequenceCallbacks } from "../sequencing.js";
import { signingOf } from "../signing-options.js";

const OPTIONS = {
  rebase: {
    short: "r",
    attached: "true|false|merges|interactive",
    help: "rebase onto what is fetched; --no-rebase merges it",
  },
  ...MERGE_OPTIONS,
  ...FETCH_OPTIONS,
} as const;

export const command = defineCommand({
  usage: ["pull [<options>] [<remote> [<branch>...]]"],
  example: "reel pull --rebase",
  options: OPTIONS,
  async run({ ui, invocation, environment: given }, args) {
    // As in Git, the fetch and the merge both write this into their reflog entries.
    const action = given.variables.GIT_REFLOG_ACTION ?? ["pull", ...invocation.args.map(displayUrl)].join(" ");
    const environment = { ...given, variables: { ...given.variables, GIT_REFLOG_ACTION: action } };
    const repo = openRepository(environment);
    return pull({ ui, environment, repo, invocation: { ...invocation, continuation: {} } }, args).finally(() =>
      repo.close(),
    );
  },
});

async function pull(context: Context, args: Arguments<keyof typeof OPTIONS>): Promise<number> {
  const { repo, invocation } = context;
  requireReadyToPull(repo);
  const rebaseFlag = args.value("rebase") ?? args.flag("rebase");
  const mode = rebaseMode(repo, rebaseFlag);
  const fork = mode ? forkPointBeforeFetch(repo, args.words[0], args.words[1]) : undefined;
  const { code, toMerge } = await runFetch(context, args);
  if (code !== 0) return code;

  const relation = relationTo(repo, toMerge);
  const hasOwnPolicy = args.given.some(({ name }) => name === "ff" || name === "ff-only");
  const setting = hasOwnPolicy ? undefined : repo.config.get("pull.ff");
  const policy =
    setting === "only"
      ? rebaseFlag === undefined
        ? "only"
        : "allow"
      : setting && (repo.config.getBoolean("pull.ff") ? "allow" : "never");
  const isOnlyForward = policy === "only" || args.last("ff", "ff-only") === "ff-only";
  if (relation === "diverged" && mode === undefined && !hasOwnPolicy && !policy) {
    throw new ReelError("invalid-argument", "Need to specify how to reconcile divergent branches.", {
      hint: "Pass --rebase, --no-rebase (to merge) or --ff-only, or set pull.rebase.",
    });
  }
  const [onto, another] = toMerge;
  if (!mode || isOnlyForward || relation === "unborn" || relation === "behind" || onto === undefined) {
    const fastForward = mode && relation === "behind" ? "only" : policy;
    const autostash = args.flag("autostash") ?? (mode ? repo.config.getBoolean("rebase.autoStash") : undefined);
    return runMerge(context, args, { heads: ["FETCH_HEAD"], autostash, ...(fastForward && { fastForward }) });
  }
  if (another !== undefined) throw new ReelError("invalid-argument", "Cannot rebase onto multiple branches.");
  const quiet = args.last("quiet", "verbose") === "quiet";
  const options = {
    onto,
    upstream: rebaseUpstream(repo, onto, fork),
    interactive: mode === "interactive",
    merges: mode === "merges" ? ("keep" as const) : undefined,
    autostash: args.flag("autostash"),
    signoff: args.flag("signoff"),
    strategy: args.value("strategy"),
    strategyOptions: args.values("strategy-option"),
    sign: signingOf(args),
    quiet,
  };
  return reportRebase(context, await rebase(repo, invocation, options, sequenceCallbacks(context, quiet)), quiet);
}
