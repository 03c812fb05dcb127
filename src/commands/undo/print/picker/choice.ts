// Previews going back, and goes back only as previewed.
import { type ByteString, splitLines } from "../../../../bytes.js";
import { asDiff, inPathOrder, isSameChanges } from "../../../../engine/operations/content.js";
import { configuredRenames } from "../../../../engine/reading/diff.js";
import { ReelError } from "../../../../errors.js";
import { openGitRepo } from "../../../../git/repository.js";
import { treeChanges } from "../../../../git/trees/changes.js";
import { netWrites } from "../../../../history/files/images.js";
import type { Invocation } from "../../../../history/transact.js";
import type { Transaction } from "../../../../history/transaction.js";
import type { Context } from "../../../../terminal/command.js";
import { patchStyle } from "../../../../terminal/diff/options.js";
import { describeRewind, describeUndo } from "../../../../terminal/log/reversal.js";
import { formatPatches } from "../../../../terminal/patch/patch.js";
import { rewind } from "../../../rewind/run.js";
import { undo } from "../../run.js";

export interface Choice {
  readonly id: number;
  readonly isAlone: boolean;
}

export interface Preview extends Choice {
  readonly summary: readonly ByteString[];
  readonly patch: readonly ByteString[];
  /** All that would change, for comparing. Undefined if it would be refused, and the summary then says why. */
  readonly plan: string | undefined;
}

/** The lines of reflogs are left out, as they hold the time. */
function planOf({ steps }: Transaction): string {
  return JSON.stringify(steps.flatMap(({ events }) => events).filter(({ type }) => type !== "ReflogAppended"));
}

/** Returns what to tell the user. The repository is opened anew, since git may have worked while a key was awaited. */
async function goBack(
  context: Context,
  { id, isAlone }: Choice,
  dryRun: boolean,
  review: NonNullable<Invocation["review"]>,
): Promise<ByteString> {
  if (id === 1) throw new ReelError("nothing-to-do", "the log starts here, and reel never saw what came before");
  const repo = openGitRepo(context.environment);
  try {
    const [command, target] = isAlone ? ["undo", id] : ["rewind", id - 1];
    const invocation = { ...(!dryRun && context.invocation), command, args: [String(target)], review, dryRun };
    return isAlone
      ? describeUndo(repo, await undo({ repo, invocation }, { only: target }), dryRun)
      : describeRewind(repo, await rewind({ repo, invocation }, target, {}), dryRun);
  } finally {
    repo.close();
  }
}

async function patchOf(context: Context, { repo, history, state, steps }: Transaction): Promise<ByteString[]> {
  const index = treeChanges(repo.objects, history.state.index.tree, state.index.tree);
  const events = steps.flatMap((step) => step.events);
  const files = inPathOrder(netWrites(repo.objects, events));
  const sections = isSameChanges(index, files) ? { "Index and files:": index } : { "Index:": index, "Files:": files };
  const style = { ...patchStyle(context), colors: undefined };
  let text = "";
  for (const [title, changes] of Object.entries(sections)) {
    const diff = await asDiff(repo, changes, configuredRenames(repo, "diff"));
    if (changes.length > 0) text += `\n${title}\n${[...formatPatches(diff, style)].join("")}`;
  }
  return splitLines(text || "\nNeither the index nor any file would change.\n");
}

export async function preview(context: Context, choice: Choice, wantsPatch: boolean): Promise<Preview> {
  let plan: string | undefined;
  let patch: ByteString[] = [];
  try {
    const text = await goBack(context, choice, true, async (tx) => {
      plan = planOf(tx);
      if (wantsPatch) patch = await patchOf(context, tx);
    });
    return { ...choice, summary: splitLines(text), patch, plan };
  } catch (error) {
    if (!(error instanceof ReelError)) throw error;
    return {
      ...choice,
      summary: splitLines(`error: ${error.rawMessage}\n${error.hint ?? ""}`),
      patch: [],
      plan: undefined,
    };
  }
}

export function carryOut(context: Context, previewed: Preview): Promise<ByteString> {
  return goBack(context, previewed, false, (tx) => {
    if (planOf(tx) === previewed.plan) return;
    throw new ReelError("busy", "the repository has changed since the preview", {
      hint: "Nothing was changed. Run 'reel undo -i' again to see what going back would do now.",
      exitCode: 1,
    });
  });
}
