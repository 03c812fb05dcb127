// What a word that is not one of reel's commands may be: an alias, a command that only Git has, or a slip.

import type { ByteString } from "../bytes.js";
import { hasCode, ReelError } from "../errors.js";
import { loadConfig } from "../git/config/load.js";
import { type GitRepo, openGitRepo } from "../git/repository.js";
import { quoteForShell } from "../git/text/quote.js";
import { surroundingsFor } from "../programs/programs.js";
import { ignoreKeyboardSignals, runChild, shellCommand } from "../system/children/children.js";
import type { Environment } from "../system/environment.js";
import { splitWords } from "../system/shell-quote.js";
import { COMMANDS } from "./commands.js";

/** Git's commands that change what the log records. */
const RECORDED = `am apply bisect checkout-index fast-import filter-branch merge-file mergetool notes read-tree replace
stage subtree symbolic-ref update-index update-ref`.split(/\s/);
const UNRECORDED = `annotate archive backfill bugreport bundle check-attr check-ignore check-mailmap check-ref-format
cherry citool column commit-graph commit-tree config count-objects credential daemon diagnose diff-files diff-index
diff-tree difftool fast-export fetch-pack fmt-merge-msg for-each-ref for-each-repo format-patch fsck grep gui
hash-object hook imap-send index-pack instaweb interpret-trailers lfs ls-remote ls-tree mailinfo mailsplit maintenance
mktag mktree multi-pack-index name-rev pack-objects pack-refs patch-id prune prune-packed range-diff receive-pack refs
request-pull rerere rev-list send-email send-pack shortlog show-branch show-index show-ref sparse-checkout stripspace
submodule svn unpack-file unpack-objects update-server-info upload-pack var verify-commit verify-pack verify-tag
whatchanged worktree write-tree`.split(/\s/);

function repositoryAround(environment: Environment): GitRepo | undefined {
  try {
    return openGitRepo(environment);
  } catch (error) {
    if (!hasCode(error, "not-a-repository")) throw error;
    return undefined;
  }
}

/** As in Git, an alias cannot take the name of one of Git's commands. */
function aliasOf(environment: Environment, name: ByteString): ByteString | undefined {
  if (!/^[a-z][a-z0-9-]*$/i.test(name) || RECORDED.includes(name) || UNRECORDED.includes(name)) return undefined;
  return (repositoryAround(environment)?.config ?? loadConfig(environment)).get(`alias.${name}`);
}

/** Runs an alias that starts with `!`, at the top of the work tree. Returns its exit code, or undefined if `name` is none. */
export async function runShellAlias(
  environment: Environment,
  name: ByteString,
  args: readonly ByteString[],
): Promise<number | undefined> {
  const alias = aliasOf(environment, name);
  if (!alias?.startsWith("!")) return undefined;
  const repo = repositoryAround(environment);
  const surroundings = repo ? surroundingsFor(repo) : { cwd: environment.cwd };
  const heedKeys = ignoreKeyboardSignals();
  try {
    const { code, failure } = runChild(environment, shellCommand(alias.slice(1), args), {
      ...surroundings,
      sharesInput: true,
    });
    if (failure) throw new ReelError("hook-failed", `cannot run the alias '${name}': ${failure}`);
    return code;
  } finally {
    heedKeys();
  }
}

/** Edits needed to turn one word into the other, where swapping two neighbours is one. */
function distance(a: string, b: string): number {
  let [older, previous] = [[] as number[], Array.from({ length: b.length + 1 }, (_, n) => n)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swap = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? older[j - 2] : undefined;
      const kept = (previous[j - 1] ?? 0) - (a[i - 1] === b[j - 1] ? 1 : 0);
      row.push(1 + Math.min(kept, previous[j] ?? 0, row[j - 1] ?? 0, swap ?? Infinity));
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length] ?? 0;
}

function suggestionsFor(name: ByteString): string[] {
  const scored = Object.keys(COMMANDS).map((known) => ({
    known,
    cost: name.length > 1 && known.startsWith(name) ? 1 : distance(name.slice(0, 40), known),
  }));
  const best = Math.min(...scored.map(({ cost }) => cost));
  return best > Math.min(2, name.length / 2)
    ? []
    : scored.filter(({ cost }) => cost === best).map(({ known }) => known);
}

/** The words that the user's alias stands for. Throws an error that says what to do if there is none. */
export function expandUnknown(environment: Environment, name: ByteString, args: readonly ByteString[]): ByteString[] {
  const isGits = RECORDED.includes(name) || UNRECORDED.includes(name);
  const alias = aliasOf(environment, name);
  const words = alias === undefined ? undefined : splitWords(alias);
  if (words?.length) return [...words, ...args];
  if (alias !== undefined || isGits) {
    const line = [name, ...args].map(quoteForShell).join(" ");
    const lack = isGits ? `reel has no '${name}'` : `reel cannot run the alias '${name}'`;
    const way = UNRECORDED.includes(name) ? "use Git's:" : "to run Git's so that it can be undone: reel run --";
    throw new ReelError("unsupported", `${lack}; ${way} git ${line}`, { exitCode: 1 });
  }
  const near = suggestionsFor(name).map((known) => `'${known}'`);
  throw new ReelError("usage", `'${name}' is not a reel command`, {
    exitCode: 1,
    hint: near.length > 0 ? `Did you mean ${near.join(" or ")}?` : "See 'reel --help'.",
  });
}
