// What `rebase`, `cherry-pick` and `revert` share: options, and the report of what the sequencer did.
import type { ByteString } from "../bytes.js";
import { abbreviator } from "../git/revisions/abbreviate.js";
import type { Callbacks, Notice, Outcome } from "../operations/sequencer/run.js";
import type { ReplayOptions } from "../operations/sequencer/state.js";
import type { Context } from "./command.js";
import { renameLimitWarning } from "./format/changes.js";
import { commitLine, summarizeCommit } from "./format/commit-summary.js";
import { describePreview } from "./format/preview.js";
import { type Arguments, usageError } from "./options.js";

export const RESUME_OPTIONS = {
  continue: { help: "go on after a stop" },
  skip: { help: "leave out the commit at which it stopped, and go on" },
  abort: { help: "go back to where it began" },
  quit: { help: "forget it, and leave everything as it is" },
} as const;

/** The one action among `actions` that was asked for, which must stand alone. */
export function actionOf<Name extends string, Action extends Name>(
  args: Arguments<Name>,
  ...actions: Action[]
): Action | undefined {
  const action = args.last(...actions);
  if (action && (args.words.length > 0 || args.given.some(({ name }) => name !== action)))
    throw usageError(`--${action} takes no other arguments`);
  return action;
}

export function emptyPolicy(value: ByteString | undefined): ReplayOptions["empty"] | undefined {
  if (value === undefined || value === "drop" || value === "keep") return value;
  if (value === "stop" || value === "ask") return "stop";
  throw usageError(`--empty takes drop, keep or stop, not '${value}'`);
}

const AUTOSTASH_NOTES = {
  applied: "Applied autostash.",
  stored: "Your changes are safe in the stash list: 'reel stash pop' applies them.",
} as const;

export function sequenceCallbacks(context: Context, isQuiet = false): Callbacks {
  const { repo, ui } = context;
  const onNotice = async (notice: Notice): Promise<void> => {
    if (notice.kind === "merged") {
      for (const { text } of notice.result.messages) ui.line(text);
      if (notice.result.neededLimit)
        repo.environment.warn(renameLimitWarning(notice.result.neededLimit, "merge.renameLimit"));
    } else if (notice.kind === "committed") {
      ui.write(await summarizeCommit(repo, notice.commit, { showsDate: notice.showsDate }));
    } else if (notice.kind === "autostash") {
      if (notice.state === "created") ui.line(`Created autostash: ${abbreviator(repo)(notice.stash)}`);
      else ui.note(AUTOSTASH_NOTES[notice.state]);
    } else if (notice.kind === "dropped")
      ui.note(`dropping ${commitLine(repo, notice.commit)} -- patch contents already upstream`);
    else if (!isQuiet) ui.note(`Executing: ${notice.command}`);
    // What comes next may be another program's output.
    ui.flush();
  };
  return { onNotice, describe: (preview) => describePreview(context, preview, "editor") };
}

/** Says why a sequence is waiting, and returns the exit code. */
export async function reportStop(
  context: Context,
  outcome: Outcome,
  command = context.invocation.command,
): Promise<number> {
  const { repo, ui } = context;
  if (outcome.status === "failed") throw outcome.error;
  if (outcome.status !== "stopped") return 0;
  const { reason, line } = outcome;
  const subject = line.commit ? commitLine(repo, line.commit) : line.text;
  const resume = `'reel ${command} --continue'`;
  if (reason === "break" || reason === "edit") {
    ui.note(`Stopped at ${reason === "edit" ? subject : commitLine(repo, repo.refs.resolve("HEAD") ?? "")}`);
    ui.note(
      `hint: ${reason === "edit" ? "Amend it with 'reel commit --amend', then" : "When you are ready,"} run ${resume}.`,
    );
    return 0;
  }
  if (reason === "empty") {
    if (command !== "rebase") ui.write(await describePreview(context, {}, "commit"));
    ui.note(
      `This commit would be empty.\nhint: Keep it with 'reel commit --allow-empty', or leave it out with 'reel ${command} --skip'.`,
    );
    return 1;
  }
  ui.note(
    `error: could not ${line.command === "revert" ? "revert" : line.command === "merge" ? "merge" : "apply"} ${subject}`,
  );
  ui.note(`hint: Resolve the conflicts, mark them with 'reel add' or 'reel rm', then run ${resume}.`);
  ui.note("hint: --skip leaves this commit out, and --abort goes back to the start.");
  return 1;
}
