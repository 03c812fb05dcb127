// Works out, from the process that called the hook, which git command is under way and what ran it.
import { posix } from "node:path";
import type { ByteString } from "../bytes.js";
import type { GitRepo } from "../git/repository.js";
import { withoutCredentials } from "../history/log/records.js";
import { turnMarkers } from "../history/log/thread-turn.js";
import { type GitCommand, gitWords, Reach, reachOf } from "../history/watched/git-commands.js";
import { ancestry, linkOf, type ProcessId, type ProcessInfo } from "../history/watched/processes.js";

interface Caller {
  /** Set if its work is to be recorded. */
  readonly command?: GitCommand;
  /** Set if the work tree is still being made, by this process. */
  readonly maker?: ProcessId;
  /** Set for a plain `git status`, which checks all of Git's cache of untracked files. */
  readonly listsUntracked?: boolean;
}

const SHELL = /^(?:ba|da|z|k|c|tc|fi|a)?sh$/;
const INTERPRETER = /^(?:node|deno|bun|python[\d.]*|ruby|perl|php)$/;
/** These stay open while the user does other things. */
const SESSIONS = ["gui", "citool", "difftool", "mergetool"];
const PLAIN_STATUS = /^(?:status|-[sbz]+|--(?:short|branch|long|porcelain(?:=v?[12])?))$/;
const MAKERS = ["clone", "init", "worktree"];

export async function callerOf(repo: GitRepo, pid: number): Promise<Caller> {
  const chain = await ancestry(pid);
  const [caller] = chain;
  // Another program that asks the hook only wants to know what has changed.
  if (!caller || !gitWords(caller.words)) return {};
  const maker = chain.slice(0, 2).find(({ words }) => MAKERS.includes(gitWords(words)?.[0] ?? ""));
  if (maker) return { maker };
  const call = wordsOf(caller);
  if (call[0] === "status") return { listsUntracked: caller.words.slice(1).every((word) => PLAIN_STATUS.test(word)) };
  if (reachOf(call) === Reach.reads || chain.some((process) => holdsLock(repo, process))) return {};

  // A command that a hook, an alias or an `exec` line runs is part of the one that the user typed.
  const end = chain.findIndex(({ words }) => SESSIONS.includes(gitWords(words)?.[0] ?? "") || isPrompt(words));
  const isPart = ({ pid, words }: ProcessInfo): boolean =>
    gitWords(words) !== undefined && (linkOf(pid, "cwd") ?? repo.workTree) === repo.workTree;
  const top = Math.max(0, chain.slice(0, end < 0 ? undefined : end).findLastIndex(isPart));
  const [typed = caller, ...above] = chain.slice(top);
  const { start } = typed;
  return {
    command: {
      pid: typed.pid,
      start,
      time: Date.now(),
      words: wordsOf(typed),
      program: describe(above),
      calls: [call],
    },
  };
}

function wordsOf({ words }: ProcessInfo): ByteString[] {
  return (gitWords(words) ?? []).map(withoutCredentials);
}

function nameOf([program = ""]: readonly ByteString[]): ByteString {
  // A login shell has a dash before its name, and some programs write a whole line there.
  return posix.basename(program.replace(/^-| .*/gs, ""));
}

function isPrompt(words: readonly ByteString[]): boolean {
  return SHELL.test(nameOf(words)) && words.slice(1).every((word) => word.startsWith("-"));
}

/** A filter or hook that reel runs under its lock may call git, which must not then wait for that lock. */
function holdsLock({ commonDir }: GitRepo, { pid }: ProcessInfo): boolean {
  const directory = `${commonDir}/reel`;
  const isHeld = (marker: ReturnType<typeof turnMarkers>[number]): boolean =>
    marker.pid === pid && (linkOf(pid, `fd/${marker.descriptor}`) ?? directory) === directory;
  return turnMarkers(directory).some(isHeld);
}

/** The name of the program, and of its script. Its other arguments may hold secrets. */
function describe([parent, ...above]: readonly ProcessInfo[]): ByteString {
  if (!parent) return "";
  const [name, first = "-"] = [nameOf(parent.words), parent.words[1]];
  if (SHELL.test(name) && /^-\w*c/.test(first) && above.length > 0)
    return `${name} under ${describe(above.slice(0, 1))}`;
  return (SHELL.test(name) || INTERPRETER.test(name)) && !first.startsWith("-")
    ? `${name} ${posix.basename(first)}`
    : name;
}
