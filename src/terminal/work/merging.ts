// The flags and output of a merge, for every command that makes one.

import type { ByteString } from "../../bytes.js";
import type { MergeOptions } from "../../engine/api/options.js";
import { DEFAULT_LOG_LENGTH } from "../../engine/merge-commit/options.js";
import { ReelError } from "../../errors.js";
import { parseBoolean } from "../../git/config/config.js";
import type { Arguments } from "../../spec/parse.js";
import { splitWords } from "../../system/shell-quote.js";
import { SIGNING_OPTIONS, signingOf } from "../arguments/signing.js";
import type { Context } from "../command.js";
import { loudnessOf, narrate, type Style } from "./narration.js";

export const MERGE_OPTIONS = {
  ff: { help: "fast-forward if possible (the default); --no-ff always makes a merge commit" },
  "ff-only": { help: "refuse unless the merge is a fast-forward" },
  squash: { help: "stage the result, for an ordinary commit" },
  commit: { help: "commit the result (the default); --no-commit stops before that" },
  edit: { short: "e", help: "open the editor (the default on a terminal); --no-edit does not" },
  cleanup: { value: "mode", help: "strip, whitespace, verbatim, scissors or default" },
  log: { attached: "n", help: "list the subjects of up to n merged commits in the message (20 unless given)" },
  signoff: { help: "add a Signed-off-by line" },
  ...SIGNING_OPTIONS,
  "no-verify": { help: "skip the pre-merge-commit and commit-msg hooks" },
  strategy: { short: "s", value: "name", help: "ort, recursive, resolve, octopus, ours or subtree" },
  "strategy-option": { short: "X", value: "option", help: "such as ours, theirs, no-renames or ignore-space-change" },
  "allow-unrelated-histories": { help: "merge even without a common commit" },
  "verify-signatures": { help: "refuse a commit that has no good, trusted signature" },
  autostash: { help: "put local changes aside, and bring them back afterwards" },
  stat: { aliases: ["summary"], help: "show what changed (the default)" },
  n: { short: "n", shortOnly: true, help: "do not show what changed" },
  quiet: { short: "q", help: "print only what needs attention" },
  verbose: { short: "v", help: "cancel --quiet" },
} as const;

type MergeArguments<Name extends string> = Arguments<Name | keyof typeof MERGE_OPTIONS>;

function fastForwardIn<Name extends string>({ given }: MergeArguments<Name>): MergeOptions["fastForward"] {
  const last = given.findLast(({ name }) => name === "ff" || name === "ff-only");
  if (last?.name === "ff") return last.value ? "allow" : "never";
  return last && (last.value ? "only" : "allow");
}

function editsByDefault({ environment, ui }: Context): boolean {
  const setting = environment.variables.GIT_MERGE_AUTOEDIT;
  const wanted =
    setting === undefined ? ui.isTerminal && ui.terminal.isInputTerminal?.() === true : parseBoolean(setting);
  if (wanted === undefined)
    throw new ReelError("bad-config", `Bad value '${setting}' in environment 'GIT_MERGE_AUTOEDIT'`);
  return wanted;
}

/** What the flags ask of a merge, and how it is to be printed. */
export function mergeOptionsOf<Name extends string>(
  context: Context,
  args: MergeArguments<Name>,
  style: Style = {},
): MergeOptions {
  const listsSubjects = args.flag("log");
  const stat = args.given.findLast(({ name }) => name === "stat" || name === "n");
  return {
    fastForward: fastForwardIn(args),
    squash: args.flag("squash"),
    commit: args.flag("commit"),
    cleanup: args.value("cleanup"),
    log: listsSubjects === undefined ? undefined : listsSubjects ? (args.integer("log") ?? DEFAULT_LOG_LENGTH) : 0,
    signoff: args.flag("signoff"),
    sign: signingOf(args),
    noVerify: args.flag("no-verify"),
    strategies: args.values("strategy"),
    strategyOptions: args.values("strategy-option"),
    allowUnrelatedHistories: args.flag("allow-unrelated-histories"),
    verifySignatures: args.flag("verify-signatures"),
    autostash: args.flag("autostash"),
    ...narrate(context, {
      ...loudnessOf(args),
      showsStat: () =>
        stat ? stat.name === "stat" && stat.value === true : context.repo.config.getBoolean("merge.stat") !== false,
      edit: args.flag("edit") ?? editsByDefault(context),
      ...style,
    }),
  };
}

/** The words of `branch.<name>.mergeOptions` for the current branch, split as a shell would. */
export function branchMergeOptions({ repo }: Context): ByteString[] {
  const name = `branch.${repo.refs.currentBranch()?.replace(/^refs\/heads\//, "") ?? "HEAD"}.mergeOptions`;
  const words = splitWords(repo.config.get(name) ?? "");
  if (!words) throw new ReelError("bad-config", `Bad ${name} string: unclosed quote`);
  return words;
}
