import { type ByteString, lowerAscii } from "../../bytes.js";
import { todoSyntax } from "../../engine/sequencer/run.js";
import type { RefUpdate } from "../../engine/sequencer/state.js";
import { formatTodo, formatTodoLine, isCommand, parseTodo, type TodoLine } from "../../engine/sequencer/todo.js";
import { ZERO_OID } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { commentLines } from "../../git/text/message.js";
import type { Transaction } from "../../history/transaction.js";
import { editorCommand, runEditor } from "../../programs/programs.js";
import { makeDirectory, readBytes, writeFile } from "../../system/disk.js";

const HELP = `The lines run from top to bottom. Reorder them, or change their commands:

p, pick <commit>     replay the commit
r, reword <commit>   replay it, and edit its message
e, edit <commit>     replay it, and stop so that you can amend it
s, squash <commit>   fold it into the commit before, and edit the joined message
f, fixup <commit>    fold it in and drop its message; with -C keep only its message, with -c edit that
d, drop <commit>     leave it out, as does deleting the line
x, exec <command>    run a shell command, and stop if it fails
b, break             stop here until 'reel rebase --continue'
l, label <name>      name the current commit
t, reset <name>      go to a named commit
m, merge [-C <commit> | -c <commit>] <name>... [# <subject>]
                     merge, with that commit's message; -c edits it
u, update-ref <ref>  move a branch here when the rebase finishes
`;

/** Lets the user edit a list. The file is not the rebase's own, so nothing has changed if the editor fails. */
export async function editTodo(repo: GitRepo, lines: readonly TodoLine[], heading: ByteString): Promise<TodoLine[]> {
  const { config, environment } = repo;
  const syntax = todoSyntax(repo);
  const style = { abbreviate: abbreviator(repo), shortVerbs: config.getBoolean("rebase.abbreviateCommands") };
  // Editors know the syntax by the file's name.
  const path = `${repo.gitDir}/reel/git-rebase-todo`;
  makeDirectory(`${repo.gitDir}/reel`);
  writeFile(path, `${formatTodo(lines, style)}\n${commentLines(`${heading}\n\n${HELP}`, syntax.commentChar)}`);
  await runEditor(
    repo,
    path,
    environment.variables.GIT_SEQUENCE_EDITOR ?? config.get("sequence.editor") ?? editorCommand(repo),
  );
  const edited = parseTodo(readBytes(path) ?? "", syntax).filter(isCommand);

  const check = lowerAscii(config.get("rebase.missingCommitsCheck") ?? "ignore");
  const kept = new Set(edited.map(({ commit }) => commit));
  const missing = check === "ignore" ? [] : lines.filter(({ commit }) => commit !== undefined && !kept.has(commit));
  const listed = missing.map((line) => formatTodoLine(line, style));
  if (missing.length > 0)
    environment.warn(`these commits may have been dropped by accident:\n\t${listed.join("\n\t")}`);
  // As invalid lines they hold the rebase up until the user says `pick` or `drop`.
  return check === "error" && edited.length > 0
    ? [...edited, ...listed.map((text): TodoLine => ({ command: "invalid", text: `missing: ${text}` }))]
    : edited;
}

/** The refs that a rebase will move: those that it has passed already, and those that `todo` still names. */
export function withRefUpdatesOf(
  tx: Transaction,
  todo: readonly TodoLine[],
  earlier: readonly RefUpdate[],
): RefUpdate[] {
  const named = new Set(todo.flatMap(({ command, text }) => (command === "update-ref" ? [text] : [])));
  const kept = earlier.filter(({ ref, after }) => after !== ZERO_OID || named.has(ref));
  const added = [...named].filter((ref) => !kept.some((update) => update.ref === ref));
  return [...kept, ...added.map((ref) => ({ ref, before: tx.state.refs.get(ref) ?? ZERO_OID, after: ZERO_OID }))];
}
