// Where a commit's message comes from, and its way through hooks and the editor.
import { type ByteString, splitLines } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import type { Signature } from "../../git/identity.js";
import type { GitRepo } from "../../git/repository.js";
import {
  appendSignoff,
  type CleanupMode,
  cleanMessage,
  commentLines,
  cutAtScissors,
  SCISSORS,
} from "../../git/text/message.js";
import { refuseNulInMessage } from "../../git/text/text-file.js";
import { type ProgramOptions, runEditor } from "../../programs/programs.js";
import { readBytes, writeFile } from "../../system/disk.js";
import { consultHook } from "../hooks.js";

export interface Draft {
  readonly text: ByteString;
  /** What the prepare-commit-msg hook is told about where the text came from. */
  readonly source: readonly ByteString[];
  /** Hooks and the editor get the text as it is, not tidied first. */
  readonly isUntidied?: boolean;
}

interface MessageOptions {
  readonly edit: boolean;
  readonly cleanup?: ByteString | undefined;
  readonly signoff?: Signature | undefined;
  readonly trailers?: readonly ByteString[] | undefined;
  /** Whether the editor shows the advice and the notes. Unless given, as `commit.status` says. */
  readonly showsStatus?: boolean | undefined;
  /** Whether the commit-msg hook has a say. */
  readonly verify: boolean;
  readonly allowEmpty?: boolean | undefined;
  /** Shown in the editor as comments, below the advice. */
  readonly notes?: (() => Promise<ByteString>) | undefined;
  /** Shown in the editor as it is, below a line at which the message is cut. */
  readonly appendix?: (() => Promise<ByteString>) | undefined;
  /** The file in the Git directory that hooks and the editor are given, if not COMMIT_EDITMSG. */
  readonly file?: "MERGE_MSG";
  readonly variables?: ProgramOptions["variables"];
}

const CLEANUP_MODES: readonly CleanupMode[] = ["strip", "whitespace", "verbatim", "scissors"];

export function commentCharOf({ config }: GitRepo, message: ByteString = ""): ByteString {
  const configured = config.get("core.commentChar") ?? "#";
  if (configured !== "auto") return configured;
  // The list of conflicts that a stopped merge left is a comment already, not part of the message.
  const lines = splitLines(cutAtScissors(message, "#").replace(/\n# Conflicts:(?:\n#\t.*)*\s*$/, ""));
  return [..."#;@!$%^&|:"].find((candidate) => !lines.some((line) => line.startsWith(candidate))) ?? "#";
}

export function cleanupModeOf({ config }: GitRepo, requested: ByteString | undefined, edit: boolean): CleanupMode {
  const name: string = requested ?? config.get("commit.cleanup") ?? "default";
  if (name === "default" || name === "scissors") return edit ? (name === "default" ? "strip" : name) : "whitespace";
  const mode = CLEANUP_MODES.find((known) => known === name);
  if (!mode) throw new ReelError("invalid-argument", `Invalid cleanup mode ${name}`);
  return mode;
}

function advice(mode: CleanupMode, comment: ByteString): ByteString {
  if (mode === "scissors") return `${SCISSORS}\nEverything from the line above on is left out of the message.\n`;
  const fate = mode === "strip" ? "are left out" : "are kept, unless you remove them";
  return `Write the commit message above. Lines that start with '${comment}'\n${fate}. An empty message cancels the commit.\n`;
}

/** The final message. It stays in its file, so that it is not lost if the commit then fails. */
export async function composeMessage(repo: GitRepo, draft: Draft, options: MessageOptions): Promise<ByteString> {
  const { edit, signoff } = options;
  const mode = cleanupModeOf(repo, options.cleanup, edit);
  const comment = commentCharOf(repo, draft.text);
  const isTemplate = draft.source[0] === "template";
  let text =
    isTemplate || draft.isUntidied || mode === "verbatim" ? draft.text : cleanMessage(draft.text, "whitespace");
  if (signoff) text = appendSignoff(text, signoff, comment, repo.config);
  if (options.trailers?.length)
    text = (await import("./trailers.js")).addTrailers(repo.config, text, options.trailers, comment);
  const scissorsOnce = (): ByteString => (cutAtScissors(text, comment) === text ? advice("scissors", comment) : "");
  if (edit && (options.showsStatus ?? repo.config.getBoolean("commit.status")) !== false) {
    text += `\n${commentLines(`${mode === "scissors" ? scissorsOnce() : advice(mode, comment)}\n${(await options.notes?.()) ?? ""}`, comment)}`;
  }
  if (edit && options.appendix) text += commentLines(scissorsOnce(), comment) + (await options.appendix());

  const path = `${repo.gitDir}/${options.file ?? "COMMIT_EDITMSG"}`;
  writeFile(path, text);
  const forHooks = { variables: { ...options.variables, ...(!edit && { GIT_EDITOR: ":" }) } };
  await consultHook(repo, "prepare-commit-msg", [path, ...draft.source], forHooks);
  if (edit) await runEditor(repo, path, undefined, forHooks);
  if (options.verify) await consultHook(repo, "commit-msg", [path], forHooks);

  const edited = readBytes(path) ?? "";
  // MERGE_MSG goes when the merge is ended, even by another command.
  if (options.file) writeFile(`${repo.gitDir}/COMMIT_EDITMSG`, edited);
  const isCut = edit && (mode === "strip" || options.appendix);
  const message = cleanMessage(isCut ? cutAtScissors(edited, comment) : edited, mode, comment);
  if (message.includes("\0")) refuseNulInMessage(edited, path);
  const isBlank =
    mode === "verbatim" ? message === "" : splitLines(message).every((line) => /^(?:$|Signed-off-by: )/.test(line));
  const isUntouched = isTemplate && mode !== "verbatim" && message === cleanMessage(draft.text, mode, comment);
  if ((isBlank || isUntouched) && !options.allowEmpty) {
    const reason = isBlank ? " due to empty commit message" : "; you did not edit the message";
    throw new ReelError("empty-message", `Aborting commit${reason}.`, { exitCode: 1 });
  }
  return message;
}
