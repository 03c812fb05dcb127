import type { ByteString } from "../../bytes.js";
import { rebase as rebaseOnto } from "../../commands/rebase/run.js";
import type { RebaseOptions } from "../../engine/api/options.js";
import type { Outcome } from "../../engine/api/results.js";
import { callbacksOf, rebaseOutcomeOf } from "../../engine/api/sequences.js";
import { ReelError } from "../../errors.js";
import { flagsOf, refuseTogether, type Spellings } from "../command-line.js";
import type { Scope } from "../legacy.js";

const MERGES = {
  flatten: "--no-rebase-merges",
  keep: "--rebase-merges",
  "keep-and-move-cousins": "--rebase-merges=rebase-cousins",
};

const SPELLINGS: Spellings<RebaseOptions> = {
  branch: null,
  merges: (mode) => [MERGES[mode]],
  force: "--force-rebase",
  sign: "--gpg-sign",
  strategyOptions: "--strategy-option",
};

export async function rebase(
  { repo, invocation }: Scope,
  upstream: ByteString | undefined,
  options: RebaseOptions,
): Promise<Outcome> {
  const { branch, root, exec = [], terminal } = options;
  const operands = [upstream ?? (branch && !root ? `${branch}@{upstream}` : []), branch ?? []].flat();
  const call = invocation(["rebase", ...flagsOf(options, SPELLINGS), ...operands], options);
  refuseTogether(options, "keepBase", "onto");
  refuseTogether(options, "keepBase", "root");
  refuseTogether(options, "forkPoint", "root");
  if (root && upstream !== undefined) throw new ReelError("invalid-argument", "a rebase from the root has no upstream");
  if (exec.some((line) => /^[ \t]*$|\n/.test(line)))
    throw new ReelError("invalid-argument", "an exec command must be one line, and not empty", { exitCode: 1 });
  const plan = {
    ...options,
    upstream: root ? undefined : operands[0],
    interactive: terminal?.editsTodo,
    quiet: terminal?.isQuiet,
  };
  return rebaseOutcomeOf(repo, await rebaseOnto(repo, call, plan, callbacksOf(options)), options);
}
