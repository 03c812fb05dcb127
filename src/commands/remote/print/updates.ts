// The subcommands of `remote` that talk to the other end. However many remotes each reaches, it is one operation.

import type { ByteString } from "../../../bytes.js";
import { remoteNames } from "../../../engine/remotes/settings.js";
import { ReelError } from "../../../errors.js";
import type { GitRepo } from "../../../git/repository.js";
import type { Invocation } from "../../../history/transact.js";
import type { Context } from "../../../terminal/command.js";
import { remoteMessages } from "../../../terminal/work/narration.js";
import { formatFetch } from "../../../terminal/work/transfers.js";
import { fetchRemote } from "../../fetch/one-remote.js";
import { pruneRemote } from "../prune.js";

export async function pruneRemotes(context: Context, names: readonly ByteString[], dryRun = false): Promise<void> {
  const { repo, ui } = context;
  const invocation = { ...context.invocation, dryRun, continuation: {} };
  for (const name of names) {
    const { url, refs, dangling } = await pruneRemote(repo, invocation, name, remoteMessages(context));
    if (refs.length > 0) ui.line(`Pruning ${name}\nURL: ${url}`);
    for (const ref of refs) ui.line(` * [${dryRun ? "would prune" : "pruned"}] ${ref.replace(/^refs\/remotes\//, "")}`);
    for (const ref of dangling) ui.line(` ${ref} ${dryRun ? "will" : "has"} become dangling!`);
  }
}

interface FetchStyle {
  readonly prune?: boolean | undefined;
  readonly isVerbose?: boolean | undefined;
  readonly append?: boolean;
}

/** Reports a failure rather than throwing it, so that other remotes are still fetched. Returns the exit code. */
export async function fetchAndReport(
  context: Context,
  invocation: Invocation,
  remote: ByteString,
  { isVerbose = false, ...options }: FetchStyle = {},
): Promise<number> {
  const { repo, ui } = context;
  ui.flush();
  try {
    const terminal = { onRemoteText: remoteMessages(context) };
    const { url, refs } = await fetchRemote(repo, invocation, remote, { ...options, terminal });
    for (const line of formatFetch(repo, url, refs, isVerbose)) ui.note(line);
    return refs.some(({ change }) => change === "rejected") ? 1 : 0;
  } catch (error) {
    if (!(error instanceof ReelError) || error.code === "aborted") throw error;
    ui.note(`error: could not fetch ${remote}: ${error.rawMessage}`);
    return 1;
  }
}

function membersOf(repo: GitRepo, name: ByteString): ByteString[] {
  const members = repo.config.getAll(`remotes.${name}`).flatMap((list) => list.match(/[^ \t\n]+/g) ?? []);
  if (members.length > 0) return members;
  if (remoteNames(repo).includes(name)) return [name];
  throw new ReelError("not-found", `no such remote or remote group: ${name}`, { exitCode: 1 });
}

/** `names` are remotes, or groups that `remotes.<group>` lists. */
export async function updateRemotes(
  context: Context,
  names: readonly ByteString[],
  style: FetchStyle,
): Promise<number> {
  const { repo, ui } = context;
  const { config } = repo;
  const wanted = names.length > 0 ? names : ["default"];
  const isAll = wanted.join(" ") === "default" && config.get("remotes.default") === undefined;
  const isSkipped = (name: ByteString): boolean | undefined =>
    config.getBoolean(`remote.${name}.skipDefaultUpdate`) ?? config.getBoolean(`remote.${name}.skipFetchAll`);
  const remotes = isAll
    ? remoteNames(repo).filter((name) => !isSkipped(name))
    : wanted.flatMap((name) => membersOf(repo, name));
  const invocation = { ...context.invocation, continuation: {} };
  let code = 0;
  for (const [place, remote] of remotes.entries()) {
    if (!isAll || remotes.length > 1) ui.line(`Fetching ${remote}`);
    code = (await fetchAndReport(context, invocation, remote, { ...style, append: place > 0 })) || code;
  }
  return code;
}
