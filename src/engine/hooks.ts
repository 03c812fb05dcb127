// Runs a hook so that undo can bring back the edits that it destroys. They are held in memory meanwhile, and reach the
// repository only if the hook does change them.
import type { ByteString } from "../bytes.js";
import { ReelError } from "../errors.js";
import type { GitRepo } from "../git/repository.js";
import { takeSnapshot } from "../history/files/snapshot.js";
import { withHistory } from "../history/history.js";
import { indexStateOf } from "../history/state/index-state.js";
import { openWorktree } from "../history/state/other-worktrees.js";
import { ENDED_BY_KEY, findHook, type ProgramOptions, runHook as runUnguarded } from "../programs/programs.js";
import { ignoreKeyboardSignals } from "../system/children/children.js";
import { WorkTree } from "../worktree/work-tree.js";
import { holds } from "../worktree/write/file-plan.js";
import { recordSince } from "./operations/snapshot.js";

/** Every hook pays for reading them, so there is a bound. Edits to tracked files have none. */
const UNTRACKED_BUDGET = 16 << 20;

/** Returns the hook's exit code, or 0 if there is no such hook. */
export async function runHook(
  repo: GitRepo,
  name: string,
  args: readonly ByteString[] = [],
  options?: ProgramOptions,
): Promise<number> {
  if (!findHook(repo, name)) return 0;
  const run = (): Promise<number> => runUnguarded(repo, name, args, options);
  // A second view of the repository, so that its unwritten objects are not mixed with the command's.
  const view =
    repo.workTree === undefined
      ? undefined
      : openWorktree(repo, repo.worktreeName, { ...repo.environment, warn: () => {} });
  try {
    return await (view ? guard(view, name, run) : run());
  } finally {
    view?.close();
  }
}

async function guard(repo: GitRepo, name: string, run: () => Promise<number>): Promise<number> {
  const { sequence, operation } = await withHistory(repo, ({ tip }) => tip);
  const index = repo.readIndex();
  const { tree } = indexStateOf(repo.objects, index);
  const taken = takeSnapshot(new WorkTree(repo, index), tree, { untrackedBudget: UNTRACKED_BUDGET });
  // Ctrl-C still ends the hook, but reel must live to record what it left.
  const heedKeys = ignoreKeyboardSignals();
  const code = await run().finally(heedKeys);
  const now = new WorkTree(repo, index);
  if ([...taken.files].some(([path, content]) => content && !holds(now, path, content))) {
    const start = { taken, sequence, operation: operation + 1, isRecorded: false };
    await recordSince(repo, { command: "hook", args: [name] }, start);
  }
  if (ENDED_BY_KEY.includes(code))
    throw new ReelError("aborted", `the ${name} hook was interrupted`, { exitCode: code });
  return code;
}

/** Runs a hook that may forbid what is about to happen. */
export async function consultHook(
  repo: GitRepo,
  name: string,
  args?: readonly ByteString[],
  options?: ProgramOptions,
): Promise<void> {
  const code = await runHook(repo, name, args, options);
  if (code !== 0) throw new ReelError("hook-failed", `the ${name} hook exited with status ${code}`, { exitCode: 1 });
}
