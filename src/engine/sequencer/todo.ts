// The todo list, in Git's syntax.
import { type ByteString, splitLines, trim } from "../../bytes.js";
import type { Oid } from "../../git/objects/object.js";
import { isValidRefName } from "../../git/refs/names.js";

type PickCommand = "pick" | "reword" | "edit" | "squash" | "fixup" | "revert";

/** For `fixup` and `merge`: take that commit's message as it is ("C"), or open the editor on it ("c"). */
type MessageFlag = "C" | "c";

export interface PickLine {
  readonly command: PickCommand;
  readonly commit: Oid;
  readonly flag?: MessageFlag | undefined;
  /** The subject, which is only there for the reader. */
  readonly text: ByteString;
}

export interface MergeLine {
  readonly command: "merge";
  /** The merge that is being recreated. */
  readonly commit?: Oid | undefined;
  readonly flag?: MessageFlag | undefined;
  /** The labels to merge, then perhaps `#` and a subject. */
  readonly text: ByteString;
}

export type TodoLine =
  | PickLine
  | MergeLine
  | { readonly command: "drop"; readonly commit: Oid; readonly text: ByteString }
  /** For a comment or an invalid line, `text` is the whole line. */
  | {
      readonly command: "exec" | "label" | "reset" | "update-ref" | "break" | "noop" | "comment" | "invalid";
      readonly commit?: undefined;
      readonly text: ByteString;
    };

const ABBREVIATIONS = {
  pick: "p",
  reword: "r",
  edit: "e",
  squash: "s",
  fixup: "f",
  drop: "d",
  exec: "x",
  break: "b",
  label: "l",
  reset: "t",
  merge: "m",
  "update-ref": "u",
  revert: "revert",
  noop: "noop",
} as const;

type Verb = keyof typeof ABBREVIATIONS;

export function isFixup(line: TodoLine | undefined): boolean {
  return line?.command === "fixup" || line?.command === "squash";
}

export function isCommand({ command }: TodoLine): boolean {
  return command !== "comment";
}

/** The first line that does something. */
export function nextAction(lines: readonly TodoLine[]): TodoLine | undefined {
  return lines.find(({ command }) => !["comment", "noop", "drop"].includes(command));
}

export interface TodoSyntax {
  readonly commentChar: ByteString;
  /** The commit that a word names, if any. */
  readonly resolve: (word: ByteString) => Oid | undefined;
}

export function parseTodo(text: ByteString, syntax: TodoSyntax): TodoLine[] {
  return splitLines(text.replace(/^\xef\xbb\xbf/, "")).map((raw) => {
    const line = trim(raw);
    if (line === "" || line.startsWith(syntax.commentChar)) return { command: "comment", text: line };
    return parseCommand(line, syntax) ?? { command: "invalid", text: line };
  });
}

function splitWord(text: ByteString): [word: ByteString, rest: ByteString] {
  const [, word = "", rest = ""] = /^([^ \t]*)[ \t]*(.*)$/s.exec(text) ?? [];
  return [word, rest];
}

function parseCommand(line: ByteString, { resolve }: TodoSyntax): TodoLine | undefined {
  const [verb, text] = splitWord(line);
  const command = (Object.keys(ABBREVIATIONS) as Verb[]).find((name) => verb === name || verb === ABBREVIATIONS[name]);
  if (command === undefined) return undefined;
  if (command === "break" || command === "noop") return text === "" ? { command, text } : undefined;
  if (text === "") return undefined;
  if (command === "exec" || command === "reset") return { command, text };
  if (command === "label")
    return text !== "#" && isValidRefName(`refs/rewritten/${text}`) ? { command, text } : undefined;
  if (command === "update-ref") return text.startsWith("refs/") && isValidRefName(text) ? { command, text } : undefined;

  const [option, afterOption] = splitWord(text);
  const takesFlag = command === "fixup" || command === "merge";
  const flag = takesFlag && option === "-C" ? "C" : takesFlag && option === "-c" ? "c" : undefined;
  if (command === "merge" && !flag) return { command, text };
  const [name, rest] = splitWord(flag ? afterOption : text);
  const commit = resolve(name);
  if (commit === undefined) return undefined;
  if (command === "merge") return rest === "" ? undefined : { command, commit, flag, text: rest };
  const subject = rest.replace(/^# /, "");
  return command === "drop" ? { command, commit, text: subject } : { command, commit, flag, text: subject };
}

interface TodoStyle {
  readonly abbreviate?: (oid: Oid) => string;
  readonly shortVerbs?: boolean | undefined;
  /** A rebase marks the subject as a comment; a series of picks does not. */
  readonly plainSubject?: boolean;
}

export function formatTodoLine(line: TodoLine, { abbreviate, shortVerbs, plainSubject }: TodoStyle = {}): ByteString {
  const { command, commit, text } = line;
  if (command === "comment" || command === "invalid") return text;
  const flag = "flag" in line && line.flag && `-${line.flag}`;
  const mark = commit && text && command !== "merge" && !plainSubject && "#";
  const verb = shortVerbs ? ABBREVIATIONS[command] : command;
  const name = commit && (abbreviate?.(commit) ?? commit);
  return [verb, flag, name, mark, text].filter(Boolean).join(" ");
}

export function formatTodo(lines: readonly TodoLine[], style?: TodoStyle): ByteString {
  return lines.map((line) => `${formatTodoLine(line, style)}\n`).join("");
}

/** What keeps a list from running, a line for each problem. `hasCommit` says whether a fixup has something to join. */
export function problemsIn(lines: readonly TodoLine[], hasCommit: boolean, file = "git-rebase-todo"): ByteString[] {
  const problems = lines.flatMap(({ command, text }, place) =>
    command === "invalid" ? [`invalid line ${place + 1} of ${file}: ${text}`] : [],
  );
  const first = nextAction(lines);
  return !hasCommit && isFixup(first)
    ? [...problems, `cannot '${first?.command}' without a previous commit`]
    : problems;
}
