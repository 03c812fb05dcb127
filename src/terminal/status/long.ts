// The long form of `status`. The wording is Git's output format, which people and scripts know.

import type { ByteString } from "../../bytes.js";
import type { FileChange } from "../../diff/renames/detect.js";
import { describeDetachedHead, operationsInProgress } from "../../engine/in-progress.js";
import type { Status } from "../../engine/reading/status.js";
import { trackingOf } from "../../engine/refs/tracking.js";
import { shortRefName } from "../../git/refs/names.js";
import type { GitRepo } from "../../git/repository.js";
import { STASH_REF } from "../../history/state/state-files.js";
import { type ChangeLetter, letterOf } from "../diff/changes.js";
import { pathStyle, plural } from "../text/paths.js";
import type { Color, Paint } from "../ui.js";
import { describeProgress, rebaseOf } from "./progress.js";
import { conflictCode } from "./short.js";
import { describeTracking } from "./tracking.js";

interface LongStyle {
  readonly paint: Paint;
  readonly listsUntracked: boolean;
  /** "commit" is for a commit that had nothing to record, "editor" for the comments below a message. */
  readonly purpose: "status" | "commit" | "editor";
  readonly isAmending?: boolean | undefined;
  /** As `status.showStash` says, unless given. */
  readonly showsStash?: boolean | undefined;
  /** Goes between the lists and the verdict. */
  readonly patches?: ByteString | undefined;
}

const CHANGE_LABELS: Readonly<Record<ChangeLetter, string>> = {
  A: "new file",
  C: "copied",
  D: "deleted",
  M: "modified",
  R: "renamed",
  T: "typechange",
};

const CONFLICT_LABELS: Readonly<Record<string, string>> = {
  DD: "both deleted",
  AU: "added by us",
  UD: "deleted by them",
  UA: "added by them",
  DU: "deleted by us",
  AA: "both added",
  UU: "both modified",
};

export function formatLongStatus(repo: GitRepo, status: Status, style: LongStyle): ByteString {
  const { paint, purpose } = style;
  const { staged, unstaged, conflicts, untracked, ignored, stateFiles, submodules } = status;
  const withHints = purpose !== "editor" && repo.config.getBoolean("advice.statusHints") !== false;
  const show = pathStyle(repo, { relative: repo.config.getBoolean("status.relativePaths") ?? true });
  const isInitial = status.base === undefined;
  const isMerging = stateFiles.has("MERGE_HEAD") || stateFiles.has("CHERRY_PICK_HEAD");
  const lines = [describeHead(repo, status, paint)];
  const section = (title: string, hints: (string | false)[], color: Color, entries: readonly ByteString[]): void => {
    if (entries.length === 0) return;
    lines.push(`${title}:`, ...hints.flatMap((hint) => (hint && withHints ? [`  (${hint})`] : [])));
    for (const entry of entries) lines.push(`\t${paint(color, entry)}`);
    lines.push("");
  };
  const describe = (change: FileChange): ByteString =>
    `${CHANGE_LABELS[letterOf(change)]}:`.padEnd(12) +
    (change.source ? `${show(change.source.path)} -> ` : "") +
    show(change.path);
  const describeSubmodule = ({ path }: FileChange): string => {
    const state = submodules.get(path);
    const notes = [
      state?.hasNewCommits && "new commits",
      state?.hasModifications && "modified content",
      state?.hasUntracked && "untracked content",
    ];
    return state ? ` (${notes.filter(Boolean).join(", ")})` : "";
  };

  const tracking = isInitial ? undefined : trackingOf(repo, status.branch);
  if (tracking) lines.push(describeTracking(tracking, withHints, purpose !== "status"));
  for (const paragraph of describeProgress(repo, status))
    lines.push(...paragraph.filter((line) => withHints || !line.startsWith("  (")), "");
  if (isInitial) lines.push("", purpose === "status" ? "No commits yet" : "Initial commit", "");

  const source = style.isAmending ? "--source=HEAD^1 " : "";
  const unstage =
    !isMerging && `use "git ${isInitial ? "rm --cached" : `restore ${source}--staged`} <file>..." to unstage`;
  section("Changes to be committed", [unstage], "green", staged.map(describe));
  const codes = conflicts.map(conflictCode);
  const conflictLines = conflicts.map(
    (conflict) => `${CONFLICT_LABELS[conflictCode(conflict)]}:`.padEnd(17) + show(conflict.path),
  );
  section("Unmerged paths", [unstage, resolutionHint(codes)], "red", conflictLines);
  const unstagedHints = [
    `use "git ${unstaged.some(({ after }) => !after) ? "add/rm" : "add"} <file>..." to update what will be committed`,
    'use "git restore <file>..." to discard changes in working directory',
    [...submodules.values()].some((state) => state.hasModifications || state.hasUntracked) &&
      "commit or discard the untracked or modified content in submodules",
  ];
  section(
    "Changes not staged for commit",
    unstagedHints,
    "red",
    unstaged.map((change) => describe(change) + describeSubmodule(change)),
  );
  section(
    "Untracked files",
    ['use "git add <file>..." to include in what will be committed'],
    "red",
    untracked.map(show),
  );
  section(
    "Ignored files",
    ['use "git add -f <file>..." to include in what will be committed'],
    "red",
    ignored.map(show),
  );

  const conclude = (verdict: string, hint?: string): unknown =>
    lines.push(hint && withHints ? `${verdict} (${hint})` : verdict);
  if (isCommittable(status) && !style.listsUntracked)
    conclude("Untracked files not listed", "use -u option to show untracked files");
  if (style.patches) lines.push(style.patches.slice(0, -1));
  if (!isCommittable(status) && purpose !== "editor") conclude(...verdictOn(status, style));
  const stashes = shownStashCount(repo, style.showsStash);
  if (stashes > 0) lines.push(`Your stash currently has ${plural(stashes, "entry", "entries")}`);
  return `${lines.join("\n")}\n`;
}

export function isCommittable({ staged, stateFiles, conflicts }: Status): boolean {
  return staged.length > 0 || (stateFiles.has("MERGE_HEAD") && conflicts.length === 0);
}

/** 0 unless the flag, or else `status.showStash`, asks for the count. */
export function shownStashCount({ config, refs }: GitRepo, flag: boolean | undefined): number {
  return (flag ?? config.getBoolean("status.showStash")) ? refs.readReflog(STASH_REF).length : 0;
}

function describeHead(repo: GitRepo, status: Status, paint: Paint): ByteString {
  if (status.branch !== undefined) return `On branch ${shortRefName(status.branch)}`;
  if (!operationsInProgress(status.stateFiles).includes("rebase")) {
    return paint("red", describeDetachedHead(repo, repo.refs.resolve("HEAD")) ?? "Not currently on any branch.");
  }
  const { isInteractive, onto } = rebaseOf(repo, status);
  return paint("red", `${isInteractive ? "interactive " : ""}rebase in progress; onto `) + onto;
}

function resolutionHint(codes: readonly string[]): string {
  if (codes.every((code) => code === "DD")) return 'use "git rm <file>..." to mark resolution';
  const hasDeletion = codes.some((code) => code.includes("D"));
  return hasDeletion
    ? 'use "git add/rm <file>..." as appropriate to mark resolution'
    : 'use "git add <file>..." to mark resolution';
}

function verdictOn(
  { unstaged, conflicts, untracked, base }: Status,
  style: LongStyle,
): [verdict: string, hint?: string] {
  if (style.isAmending) return ["No changes"];
  if (unstaged.length + conflicts.length > 0)
    return ["no changes added to commit", 'use "git add" and/or "git commit -a"'];
  if (untracked.length > 0) return ["nothing added to commit but untracked files present", 'use "git add" to track'];
  if (base === undefined) return ["nothing to commit", 'create/copy files and use "git add" to track'];
  return style.listsUntracked
    ? ["nothing to commit, working tree clean"]
    : ["nothing to commit", "use -u to show untracked files"];
}
