// What --update-refs, --autosquash and --exec do to a todo list, in that order.
import type { ByteString } from "../../bytes.js";
import { todoSyntax } from "../../engine/sequencer/run.js";
import { isFixup, type TodoLine } from "../../engine/sequencer/todo.js";
import { readCommitAsUtf8, subjectOf } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { branchesInUseElsewhere } from "../../git/worktrees.js";

/** The local branches at each commit, in the order in which Git lists them: last name first. */
export function branchesByCommit({ refs }: GitRepo): Map<Oid, ByteString[]> {
  const branches = new Map<Oid, ByteString[]>();
  for (const [ref, value] of refs.list("refs/heads/")) branches.set(value, [ref, ...(branches.get(value) ?? [])]);
  return branches;
}

export function withRefUpdateLines(
  repo: GitRepo,
  lines: readonly TodoLine[],
  rebased: ByteString | undefined,
): TodoLine[] {
  const branches = branchesByCommit(repo);
  const elsewhere = branchesInUseElsewhere(repo);
  const { commentChar } = todoSyntax(repo);
  const linesFor = (ref: ByteString): TodoLine[] => [
    elsewhere.has(ref)
      ? { command: "comment", text: `${commentChar} Ref ${ref} checked out at '${elsewhere.get(ref)}'` }
      : { command: "update-ref", text: ref },
    { command: "comment", text: "" },
  ];
  return lines.flatMap((line) => [
    line,
    ...(branches.get(line.commit ?? "") ?? []).filter((ref) => ref !== rebased).flatMap(linesFor),
  ]);
}

const MARKERS = /^(?:(?:fixup|squash|amend)! [ \t]*)+/;

/** Moves each `fixup!`, `squash!` and `amend!` commit behind the one that it names. */
export function autosquash(repo: GitRepo, lines: readonly TodoLine[]): TodoLine[] {
  interface Item {
    line: TodoLine;
    readonly subject: ByteString;
    readonly followers: Item[];
  }
  const { resolve } = todoSyntax(repo);
  const top: Item[] = [];
  const earlier: Item[] = [];
  const bySubject = new Map<ByteString, Item>();
  for (const line of lines) {
    const { commit } = line;
    const item: Item = {
      line,
      subject: commit ? subjectOf(readCommitAsUtf8(repo.objects, commit).message) : "",
      followers: [],
    };
    const named = MARKERS.test(item.subject) ? item.subject.replace(MARKERS, "") : undefined;
    const namedCommit = named && !named.includes(" ") ? resolve(named) : undefined;
    const target =
      named === undefined
        ? undefined
        : (bySubject.get(named) ??
          earlier.find((other) => namedCommit !== undefined && other.line.commit === namedCommit) ??
          earlier.find((other) => other.subject.startsWith(named)));
    if (target && commit) {
      const command = item.subject.startsWith("squash!") ? "squash" : "fixup";
      item.line = { command, commit, flag: item.subject.startsWith("amend!") ? "C" : undefined, text: line.text };
    } else if (commit && !bySubject.has(item.subject)) bySubject.set(item.subject, item);
    (target?.followers ?? top).push(item);
    if (commit) earlier.push(item);
  }
  const flatten = ({ line, followers }: Item): TodoLine[] => [line, ...followers.flatMap(flatten)];
  return top.flatMap(flatten);
}

/** Runs the commands after each pick or merge, once its fixups have been folded in. */
export function withExecLines(lines: readonly TodoLine[], commands: readonly ByteString[]): TodoLine[] {
  const execs = commands.map((text): TodoLine => ({ command: "exec", text }));
  let isDue = false;
  return lines.flatMap((line, place) => {
    isDue ||= line.command === "pick" || line.command === "merge";
    if (!isDue || isFixup(lines[place + 1])) return [line];
    isDue = false;
    return [line, ...execs];
  });
}
