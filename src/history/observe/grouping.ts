// Groups steps into operations, one for each command that the user ran. A command can leave many reflog entries: a
// rebase has one for each pick, and a pull one for each ref that it fetched.
import type { ByteString } from "../../bytes.js";
import type { Signature } from "../../git/identity.js";
import type { Step } from "../log/records.js";
import type { ReflogKind } from "../state/reflog-messages.js";
import type { Evidence } from "./evidence.js";
import type { ObservedStep } from "./step-builder.js";

export interface ObservedOperation {
  readonly command: ByteString;
  /** Who did it and when, if a reflog says. */
  readonly who: Signature | undefined;
  /** The best evidence of when it was done, in milliseconds since 1970. */
  readonly atMs?: number | undefined;
  /** As in an operation's header. */
  readonly rivals?: readonly number[] | undefined;
  /** Whether it made commits, so that a ref to one of them must have come later. */
  readonly makesCommit?: boolean;
  /** Whether it changed nothing but Git's state files, such as MERGE_MSG. */
  readonly isOnlyStateFiles: boolean;
  readonly steps: Step[];
}

/** Entries further apart than this are of two commands, unless a rebase joins them. */
const MAX_PAUSE_SECONDS = 60;

/** A reset counts even with no events, as it may have destroyed edits: `undo` must not pass over it in silence. */
export function isWorthRecording({ events, description, entry }: ObservedStep): boolean {
  return events.length > 0 || (description.kind === "reflog-entry" && entry?.kind === "reset");
}

/** `isInSeries` says that a cherry-pick or revert of several commits was or is under way. */
export function groupSteps(
  steps: readonly ObservedStep[],
  isInSeries: boolean,
  evidence: Evidence,
): ObservedOperation[] {
  const groups: { command: ByteString; who: Signature | undefined; atMs: number; members: ObservedStep[] }[] = [];
  let isRebasing = false;
  for (const [place, step] of steps.entries()) {
    const previous = steps[place - 1];
    // Steps that stage or stash come before the main step of their entry, which names the command.
    const main = steps.slice(place, place + 3).findLast(({ entry }) => entry === step.entry) ?? step;
    // The list of a series of picks is known only at its stops, so no state in between can be returned to.
    const isSameCommand =
      previous && ((isInSeries && isPick(previous) && isPick(main)) || continues(previous, step, isRebasing));
    if (!isSameCommand) groups.push({ command: main.description.command, who: step.entry?.who, atMs: 0, members: [] });
    const group = groups.at(-1);
    if (group && isWorthRecording(step)) {
      group.members.push(step);
      // A step without an entry is either the staging before a stash, or what the index holds now.
      const entry = step.entry ?? steps[place + 1]?.entry;
      group.atMs = Math.max(group.atMs, entry ? evidence.ofEntry(entry) : evidence.ofIndex());
    }
    if (step.entry?.rebase.goesOn) isRebasing = true;
    else if (step.entry?.rebase.returns) isRebasing = false;
  }
  return groups
    .filter(({ members }) => members.length > 0)
    .map(({ members, ...group }) => ({
      ...group,
      makesCommit: members.some(makesCommit),
      isOnlyStateFiles: members[0]?.description.kind === "state-files",
      steps: members.map(({ description, events }) => ({ label: description.label, events })),
    }));
}

function isPick({ entry, description }: ObservedStep): boolean {
  return entry ? entry.isPick : ["cherry-pick", "revert"].includes(description.command);
}

function makesCommit(step: ObservedStep): boolean {
  const { entry, description } = step;
  return entry
    ? description.kind === "reflog-entry" && entry.makesCommit
    : isPick(step) || description.command === "am";
}

/** Whether one command made both steps. */
function continues(previous: ObservedStep, step: ObservedStep, isRebasing: boolean): boolean {
  const [before, now] = [previous.entry, step.entry];
  if (before === now) return true;
  if (!before) return false;
  const follows = (...kinds: ReflogKind[]): boolean => kinds.includes(before.kind);
  if (!now) {
    const { kind, command } = step.description;
    if (kind === "stored-autostash") return follows("rebase", "merge", "pull");
    // What no reflog shows belongs to a rebase that has paused, or to the pull whose merge has stopped.
    return command === "rebase" ? isRebasing : command === "merge" && follows("pull");
  }
  if (now.rebase.starts) return now.kind === "pull" && before.action === now.action;
  // A rebase never writes a plain checkout's entry: the user did that while it was paused.
  if (isRebasing) return !before.checkout && !now.checkout;
  const endsRebase = (now.rebase.finishes && now.rebase.returns) || now.kind === "rewritten-by-rebase";
  if (before.rebase.movesBranch || endsRebase) return true;
  if (now.who.when.seconds - before.who.when.seconds > MAX_PAUSE_SECONDS) return false;
  // `switch -c` creates the branch from HEAD, where `branch` would name the current one.
  if (follows("branch-at-head", "branch-rename"))
    return now.to === before.to && (now.kind === "checkout" || now.message === before.message);
  // One fetch or push moves each ref once. A pull ends when it has moved a local branch.
  const refsOf = ({ events }: ObservedStep): ByteString[] =>
    events.flatMap((event) => (event.type === "RefMoved" ? [event.ref] : []));
  const isTransfer = follows("fetch", "pull", "push") && before.action === now.action;
  return isTransfer && refsOf(previous).every((ref) => !ref.startsWith("refs/heads/") && !refsOf(step).includes(ref));
}
