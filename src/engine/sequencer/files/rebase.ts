// A rebase's state as the files in `rebase-merge/`, so that git and reel can each take over from the other.
import { type ByteString, splitLines } from "../../../bytes.js";
import { ReelError } from "../../../errors.js";
import { formatOffset } from "../../../git/dates/timestamp.js";
import { parseSignature, type Signature } from "../../../git/identity.js";
import { isOid, type Oid } from "../../../git/objects/object.js";
import { shellQuote, splitWords } from "../../../system/shell-quote.js";
import type { StateFiles } from "../../in-progress.js";
import type { FixupChain, Rebase, RefUpdate, ReplayOptions } from "../state.js";
import { formatTodo, isCommand, parseTodo, type TodoSyntax } from "../todo.js";

export const REBASE_DIRECTORY = "rebase-merge/";
const DETACHED = "detached HEAD";

/** Options that are on if their file exists. Git has no `no_ff`, and passes over it. */
const FLAG_FILES = {
  quiet: "quiet",
  signoff: "signoff",
  rescheduleFailedExec: "reschedule-failed-exec",
  committerDateIsAuthorDate: "cdate_is_adate",
  resetAuthorDate: "ignore_date",
} as const;

/** The content of each file, or undefined for one that should not exist. */
export function rebaseToFiles(rebase: Rebase): Record<string, ByteString | undefined> {
  const { options, stop, fixups } = rebase;
  const line = (value: ByteString | number | undefined): ByteString | undefined =>
    value === undefined ? value : `${value}\n`;
  const flag = (isOn: boolean | undefined): ByteString | undefined => (isOn ? "" : undefined);
  return {
    interactive: "",
    "head-name": line(rebase.branch ?? DETACHED),
    onto: line(rebase.onto),
    "orig-head": line(rebase.origHead),
    autostash: line(rebase.autostash),
    "squash-onto": line(rebase.newRoot),
    "git-rebase-todo": formatTodo(rebase.todo),
    done: rebase.done,
    msgnum: line(rebase.doneCount),
    end: line(rebase.doneCount + rebase.todo.filter(isCommand).length),
    ...Object.fromEntries(
      Object.entries(FLAG_FILES).map(([option, name]) => [name, flag(options[option as keyof typeof FLAG_FILES])]),
    ),
    "no-reschedule-failed-exec": flag(!options.rescheduleFailedExec),
    no_ff: flag(!options.fastForward),
    gpg_sign_opt: line(options.sign ? `-S${options.sign === true ? "" : options.sign}` : undefined),
    no_gpg_sign: flag(options.sign === false),
    drop_redundant_commits: flag(options.empty === "drop"),
    keep_redundant_commits: flag(options.empty === "keep"),
    strategy: line(options.strategy),
    strategy_opts: line(options.strategyOptions.map((option) => ` ${shellQuote(`--${option}`)}`).join("") || undefined),
    "stopped-sha": line(stop.commit),
    message: stop.message,
    "author-script": stop.author && formatAuthorScript(stop.author),
    amend: line(stop.amend),
    "current-fixups": fixups?.members.map(({ command, commit }) => `${command} ${commit}`).join("\n"),
    "message-squash": fixups?.combined,
    "message-fixup": fixups?.settled,
    "rewritten-list": rebase.rewritten || undefined,
    "rewritten-pending": rebase.awaitingRewrite.map(line).join("") || undefined,
    "update-refs":
      rebase.refUpdates.map(({ ref, before, after }) => `${ref}\n${before}\n${after}\n`).join("") || undefined,
  };
}

export function rebaseFromFiles(files: StateFiles, syntax: TodoSyntax): Rebase | undefined {
  const read = (name: string): ByteString | undefined => files.get(REBASE_DIRECTORY + name);
  const has = (name: string): boolean => files.has(REBASE_DIRECTORY + name);
  const value = (name: string): ByteString | undefined => splitLines(read(name) ?? "")[0];
  const commit = (name: string): Oid | undefined => {
    const word = value(name);
    return word === undefined || isOid(word) ? word : syntax.resolve(word);
  };
  if (![...files.keys()].some((name) => name.startsWith(REBASE_DIRECTORY))) return undefined;
  const [branch, onto, origHead] = [value("head-name"), commit("onto"), commit("orig-head")];
  if (branch === undefined || onto === undefined || origHead === undefined) {
    throw new ReelError("in-progress", `the files in .git/${REBASE_DIRECTORY} are incomplete`, {
      hint: "'reel rebase --quit' forgets that rebase, and 'reel rebuild' restores them if reel has seen them whole.",
    });
  }

  const options: ReplayOptions = {
    ...Object.fromEntries(Object.entries(FLAG_FILES).map(([option, name]) => [option, has(name)])),
    strategy: value("strategy"),
    strategyOptions: (splitWords(value("strategy_opts") ?? "") ?? []).map((word) => word.replace(/^--/, "")),
    fastForward: !["no_ff", "signoff", "cdate_is_adate", "ignore_date"].some(has),
    allowEmpty: true,
    empty: has("keep_redundant_commits") ? "keep" : has("drop_redundant_commits") ? "drop" : "stop",
    sign: has("gpg_sign_opt") ? value("gpg_sign_opt")?.slice(2) || true : has("no_gpg_sign") ? false : undefined,
  };
  const done = read("done") ?? "";
  const script = read("author-script");
  return {
    kind: "rebase",
    options,
    branch: branch.startsWith("refs/") ? branch : undefined,
    onto,
    origHead,
    autostash: commit("autostash"),
    newRoot: commit("squash-onto"),
    todo: parseTodo(read("git-rebase-todo") ?? "", syntax),
    done,
    doneCount: splitLines(done).filter((line) => line !== "" && !line.startsWith(syntax.commentChar)).length,
    stop: {
      commit: commit("stopped-sha"),
      message: read("message"),
      author: script ? parseAuthorScript(script) : undefined,
      amend: commit("amend"),
    },
    fixups: parseFixups(read("current-fixups") ?? "", read("message-squash"), read("message-fixup")),
    rewritten: read("rewritten-list") ?? "",
    awaitingRewrite: splitLines(read("rewritten-pending") ?? ""),
    refUpdates: [...(read("update-refs") ?? "").matchAll(/(.+)\n(\w{40})\n(\w{40})\n/g)].map(
      ([, ref = "", before = "", after = ""]): RefUpdate => ({ ref, before, after }),
    ),
  };
}

function parseFixups(
  list: ByteString,
  combined: ByteString | undefined,
  settled: ByteString | undefined,
): FixupChain | undefined {
  const members = [...list.matchAll(/(fixup|squash) (\w{40})/g)].map(([, verb, commit = ""]) => ({
    command: verb === "squash" ? ("squash" as const) : ("fixup" as const),
    commit,
  }));
  return members.length > 0 && combined !== undefined ? { members, combined, settled } : undefined;
}

function formatAuthorScript({ name, email, when }: Signature): ByteString {
  const fields = { NAME: name, EMAIL: email, DATE: `@${when.seconds} ${formatOffset(when.offset)}` };
  return Object.entries(fields)
    .map(([key, value]) => `GIT_AUTHOR_${key}=${shellQuote(value)}\n`)
    .join("");
}

function parseAuthorScript(script: ByteString): Signature {
  const [name, email, date] = splitLines(script).map((line) =>
    splitWords(line.slice(line.indexOf("=") + 1))?.join(" "),
  );
  return parseSignature(`${name} <${email}> ${date?.replace(/^@/, "")}`);
}
