// What the long `status` says about an unfinished merge, rebase, pick or bisection. The wording is Git's output format.
import { type ByteString, splitLines, trim } from "../../bytes.js";
import { operationsInProgress, stateValue } from "../../engine/in-progress.js";
import type { Status } from "../../engine/reading/status.js";
import { isOid } from "../../git/objects/object.js";
import { shortRefName } from "../../git/refs/names.js";
import type { GitRepo } from "../../git/repository.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { plural } from "../text/paths.js";

/** Lines that start with two spaces and a bracket are hints. */
type Paragraph = ByteString[];

function hint(text: string): ByteString {
  return `  (${text})`;
}

export function rebaseOf(
  repo: GitRepo,
  { stateFiles }: Status,
): { onto: ByteString; branch: ByteString | undefined; isInteractive: boolean } {
  const read = (name: string): ByteString =>
    stateValue(stateFiles, `rebase-merge/${name}`) ?? stateValue(stateFiles, `rebase-apply/${name}`) ?? "";
  return {
    onto: isOid(read("onto")) ? abbreviator(repo)(read("onto")) : read("onto"),
    branch: read("head-name").startsWith("refs/") ? shortRefName(read("head-name")) : undefined,
    isInteractive: stateFiles.has("rebase-merge/interactive"),
  };
}

export function describeProgress(repo: GitRepo, status: Status): Paragraph[] {
  const kinds = operationsInProgress(status.stateFiles);
  const [first] = kinds;
  const paragraphs: Paragraph[] = [];
  if (first === "merge" && kinds.includes("rebase")) paragraphs.push(describeTodo(repo, status));
  if (first === "merge") paragraphs.push(describeMerge(status));
  if (first === "am") paragraphs.push(describeAm());
  if (first === "rebase") paragraphs.push([...describeTodo(repo, status), ...describeRebase(repo, status)]);
  if (first === "cherry-pick" || first === "revert") paragraphs.push(describePick(repo, status, first));
  if (kinds.includes("bisect")) {
    const start = stateValue(status.stateFiles, "BISECT_START") ?? "";
    paragraphs.push([
      `You are currently bisecting, started from branch '${isOid(start) ? abbreviator(repo)(start) : start}'.`,
      hint('use "git bisect reset" to get back to the original branch'),
    ]);
  }
  return paragraphs;
}

function describeMerge({ conflicts }: Status): Paragraph {
  if (conflicts.length === 0)
    return ["All conflicts fixed but you are still merging.", hint('use "git commit" to conclude merge')];
  return [
    "You have unmerged paths.",
    hint('fix conflicts and run "git commit"'),
    hint('use "git merge --abort" to abort the merge'),
  ];
}

function describeAm(): Paragraph {
  return [
    "You are in the middle of an am session.",
    hint('fix conflicts and then run "git am --continue"'),
    hint('use "git am --skip" to skip this patch'),
    hint('use "git am --abort" to restore the original branch'),
  ];
}

function describeTodo(repo: GitRepo, status: Status): Paragraph {
  if (!rebaseOf(repo, status).isInteractive) return [];
  const abbreviate = abbreviator(repo);
  const comment = repo.config.get("core.commentChar") ?? "#";
  const commandsIn = (name: string): ByteString[] =>
    splitLines(status.stateFiles.get(`rebase-merge/${name}`) ?? "")
      .map(trim)
      .filter((line) => line !== "" && !line.startsWith(comment))
      .map((line) =>
        line.replace(/^((?!exec |x |label |l )\w+ )([0-9a-f]{40})\b/, (_, verb, oid) => verb + abbreviate(oid)),
      );
  const [done, todo] = [commandsIn("done"), commandsIn("git-rebase-todo")];
  const indent = (line: ByteString): ByteString => `   ${line}`;
  return [
    done.length === 0
      ? "No commands done."
      : `Last command${done.length > 1 ? "s" : ""} done (${plural(done.length, "command")} done):`,
    ...done.slice(-2).map(indent),
    ...(done.length > 2 ? [hint("see more in file .git/rebase-merge/done")] : []),
    todo.length === 0
      ? "No commands remaining."
      : `Next command${todo.length > 1 ? "s" : ""} to do (${plural(todo.length, "remaining command")}):`,
    ...todo.slice(0, 2).map(indent),
    ...(todo.length > 0 ? [hint('use "git rebase --edit-todo" to view and edit')] : []),
  ];
}

function describeRebase(repo: GitRepo, status: Status): Paragraph {
  const { stateFiles: files, conflicts, unstaged, branch: current, base } = status;
  const { branch, onto, isInteractive } = rebaseOf(repo, status);
  const rebasing = branch === undefined ? "during a rebase" : `while rebasing branch '${branch}' on '${onto}'`;
  const plain = `You are currently rebasing${branch === undefined ? "" : ` branch '${branch}' on '${onto}'`}.`;
  if (conflicts.length > 0) {
    return [
      plain,
      hint('fix conflicts and then run "git rebase --continue"'),
      hint('use "git rebase --skip" to skip this patch'),
      hint('use "git rebase --abort" to check out the original branch'),
    ];
  }
  if (!isInteractive || files.has("MERGE_MSG"))
    return [plain, hint('all conflicts fixed: run "git rebase --continue"')];
  const [amend, original] = [stateValue(files, "rebase-merge/amend"), stateValue(files, "rebase-merge/orig-head")];
  const isSplitting =
    unstaged.length > 0 &&
    current === undefined &&
    amend &&
    (amend === original ? base !== amend : repo.refs.resolve("ORIG_HEAD") !== original);
  if (isSplitting) {
    return [
      `You are currently splitting a commit ${rebasing}.`,
      hint('Once your working directory is clean, run "git rebase --continue"'),
    ];
  }
  return [
    `You are currently editing a commit ${rebasing}.`,
    hint('use "git commit --amend" to amend the current commit'),
    hint('use "git rebase --continue" once you are satisfied with your changes'),
  ];
}

function describePick(repo: GitRepo, { stateFiles, conflicts }: Status, kind: "cherry-pick" | "revert"): Paragraph {
  const isSeries = stateFiles.has("sequencer/todo");
  const commit = isSeries ? undefined : stateValue(stateFiles, kind === "revert" ? "REVERT_HEAD" : "CHERRY_PICK_HEAD");
  const resume = `run "git ${kind} --continue"`;
  return [
    commit
      ? `You are currently ${kind}ing commit ${abbreviator(repo)(commit)}.`
      : `${kind === "revert" ? "Revert" : "Cherry-pick"} currently in progress.`,
    hint(
      conflicts.length > 0
        ? `fix conflicts and ${resume}`
        : commit
          ? `all conflicts fixed: ${resume}`
          : `${resume} to continue`,
    ),
    hint(`use "git ${kind} --skip" to skip this patch`),
    hint(`use "git ${kind} --abort" to cancel the ${kind} operation`),
  ];
}
