// Adding, removing, renaming and repointing remotes. Each is an operation, and can be undone.
import type { ByteString } from "../../bytes.js";
import { remoteAt, remoteNames } from "../../engine/remotes/settings.js";
import { ReelError } from "../../errors.js";
import type { ConfigEntry } from "../../git/config/config.js";
import { keysIn, valuesIn } from "../../git/config/edit.js";
import { isValidRefName } from "../../git/refs/names.js";
import { sourceOf } from "../../git/refs/refspec.js";
import { symbolicTarget } from "../../git/refs/store.js";
import type { GitRepo } from "../../git/repository.js";
import { lineMatcher } from "../../git/text/posix-regex.js";
import { type Invocation, transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";

export function requireRemote(repo: GitRepo, name: ByteString): void {
  if (!remoteNames(repo).includes(name)) throw new ReelError("not-found", `No such remote: '${name}'`, { exitCode: 2 });
}

export function requireFreeName(repo: GitRepo, name: ByteString): void {
  // The user's own files may hold settings, such as a proxy, for every remote of this name.
  const isOwn = ({ name: key, scope }: ConfigEntry): boolean =>
    (scope === "local" || scope === "worktree") && key.slice(0, key.lastIndexOf(".")) === `remote.${name}`;
  if (repo.config.entries.some(isOwn))
    throw new ReelError("already-exists", `remote ${name} already exists.`, { exitCode: 3 });
  if (!isValidRefName(`refs/remotes/${name}/test`))
    throw new ReelError("invalid-argument", `'${name}' is not a valid remote name`);
}

export function trackingRule(remote: ByteString, branch: ByteString = "*"): ByteString {
  return `+refs/heads/${branch}:refs/remotes/${remote}/${branch}`;
}

interface NewRemote {
  readonly name: ByteString;
  readonly url: ByteString;
  /** The branches to track; all, unless given. */
  readonly branches?: readonly ByteString[];
  /** Fetch all tags, or none. */
  readonly tags?: boolean | undefined;
}

export function addRemote(
  repo: GitRepo,
  invocation: Invocation,
  { name, url, branches = [], tags }: NewRemote,
): Promise<void> {
  return transact(repo, invocation, (tx) => {
    requireFreeName(repo, name);
    const nested = remoteNames(repo).find((other) => other.startsWith(`${name}/`) || name.startsWith(`${other}/`));
    if (nested !== undefined)
      throw new ReelError("invalid-argument", `remote '${name}' would share its refs with the remote '${nested}'`);
    tx.setConfig(`remote.${name}.url`, [url]);
    tx.setConfig(
      `remote.${name}.fetch`,
      (branches.length > 0 ? branches : ["*"]).map((branch) => trackingRule(name, branch)),
    );
    if (tags !== undefined) tx.setConfig(`remote.${name}.tagOpt`, [tags ? "--tags" : "--no-tags"]);
  });
}

/** The settings in the repository's own file whose value is this remote. */
function settingsNaming(tx: Transaction, name: ByteString): ByteString[] {
  const branches = tx.repo.config.subsections("branch");
  const keys = [
    ...branches.flatMap((branch) => [`branch.${branch}.remote`, `branch.${branch}.pushRemote`]),
    "remote.pushDefault",
  ];
  return keys.filter((key) => valuesIn(tx.configText, key).at(-1) === name);
}

export function removeRemote(repo: GitRepo, invocation: Invocation, name: ByteString): Promise<void> {
  return transact(repo, invocation, (tx) => {
    requireRemote(repo, name);
    const fetchers = (ref: ByteString): ByteString[] =>
      remoteNames(repo).filter((other) => sourceOf(remoteAt(repo, other).fetch, ref) !== undefined);
    for (const ref of [...tx.state.refs.keys()])
      if (ref.startsWith("refs/remotes/") && fetchers(ref).join("\0") === name) tx.deleteRef(ref);
    for (const key of settingsNaming(tx, name)) {
      tx.setConfig(key, []);
      if (key.endsWith(".remote")) tx.setConfig(key.replace(/remote$/, "merge"), []);
    }
    for (const key of keysIn(tx.configText, `remote.${name}`)) tx.setConfig(key, []);
  });
}

export function renameRemote(repo: GitRepo, invocation: Invocation, from: ByteString, to: ByteString): Promise<void> {
  const [oldPrefix, newPrefix] = [`refs/remotes/${from}/`, `refs/remotes/${to}/`];
  const renamed = (text: ByteString): ByteString => text.replace(oldPrefix, () => newPrefix);
  return transact(repo, invocation, (tx) => {
    requireRemote(repo, from);
    requireFreeName(repo, to);
    const refspecs = valuesIn(tx.configText, `remote.${from}.fetch`);
    const isRewritten = (refspec: ByteString): boolean => refspec.includes(`:${oldPrefix}`);
    for (const refspec of refspecs.filter((refspec) => !isRewritten(refspec)))
      repo.environment.warn(`the refspec '${refspec}' is not of the usual form, so it was left as it is`);
    for (const key of keysIn(tx.configText, `remote.${from}`)) {
      const values = valuesIn(tx.configText, key);
      tx.setConfig(
        `remote.${to}${key.slice(key.lastIndexOf("."))}`,
        key.endsWith(".fetch") ? values.map(renamed) : values,
      );
      tx.setConfig(key, []);
    }
    for (const key of settingsNaming(tx, from)) tx.setConfig(key, [to]);
    const moving = [...tx.state.refs].filter(([ref]) => refspecs.some(isRewritten) && ref.startsWith(oldPrefix));
    const reflogs = moving.map(([ref]) => tx.deleteRef(ref));
    for (const [place, [ref, value]] of moving.entries()) {
      const isSymbolic = symbolicTarget(value) !== undefined;
      if (!isSymbolic) tx.replaceReflog(renamed(ref), reflogs[place] ?? null);
      tx.moveRef(renamed(ref), isSymbolic ? renamed(value) : value, undefined);
      if (!isSymbolic) tx.appendReflog(renamed(ref), value, value, `remote: renamed ${ref} to ${renamed(ref)}`);
    }
  });
}

interface UrlChange {
  readonly name: ByteString;
  readonly url: ByteString;
  readonly mode: "replace" | "add" | "delete";
  /** Change the URL for pushing. */
  readonly push?: boolean | undefined;
  /** Of several URLs, an extended regular expression for the one to replace. */
  readonly old?: ByteString | undefined;
}

export function setRemoteUrl(
  repo: GitRepo,
  invocation: Invocation,
  { name, url, mode, push, old }: UrlChange,
): Promise<void> {
  return transact(repo, invocation, (tx) => {
    requireRemote(repo, name);
    const key = `remote.${name}.${push ? "pushurl" : "url"}`;
    const urls = valuesIn(tx.configText, key);
    const wanted = mode === "delete" ? url : old;
    const matching = wanted === undefined ? urls : urls.filter(lineMatcher(wanted, "extended", false));
    if (wanted !== undefined && matching.length === 0) throw new ReelError("not-found", `No such URL found: ${wanted}`);
    if (mode === "replace" && matching.length > 1)
      throw new ReelError("invalid-argument", `${key} has multiple values`, { hint: "Name the URL to replace." });
    const edited =
      mode === "delete"
        ? urls.filter((known) => !matching.includes(known))
        : mode === "add" || urls.length === 0
          ? [...urls, url]
          : urls.map((known) => (known === matching[0] ? url : known));
    if (edited.length === 0 && !push) throw new ReelError("invalid-argument", "Will not delete all non-push URLs");
    tx.setConfig(key, edited);
  });
}
