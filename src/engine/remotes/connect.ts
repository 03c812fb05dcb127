import { posix } from "node:path";
import type { ByteString } from "../../bytes.js";
import { ReelError, unsupported } from "../../errors.js";
import type { GitRepo } from "../../git/repository.js";
import { type Address, displayUrl, parseAddress } from "../../transport/address.js";
import { openFetchSource, openPushTarget, programFor } from "../../transport/connect.js";
import type { FetchSource, PushTarget, TransportContext } from "../../transport/types.js";
import { localSource, openOther } from "./local-source.js";
import type { Remote } from "./settings.js";

export type Listeners = Pick<TransportContext, "monitor" | "onMessage">;

/** One URL of a remote. The name, if it has one, brings that remote's settings into force. */
type Peer = Pick<Remote, "name" | "url">;

function checkLoginInUrl({ config, environment }: GitRepo, url: ByteString): void {
  const policy = config.get("transfer.credentialsInUrl") ?? "allow";
  if (!["allow", "warn", "die"].includes(policy))
    throw new ReelError("bad-config", `unknown value '${policy}' for transfer.credentialsInUrl`);
  if (policy === "allow" || !/^[^/]*:\/\/[^/@]*:[^/]+@/.test(url)) return;
  const problem = `the URL for '${displayUrl(url)}' holds a password (transfer.credentialsInUrl)`;
  if (policy === "die") throw new ReelError("bad-config", problem, { hint: "Keep it in a credential helper instead." });
  environment.warn(problem);
}

function routeTo(repo: GitRepo, { name, url }: Peer, { monitor, onMessage }: Listeners): [Address, TransportContext] {
  const { config, environment, workTree } = repo;
  if (name !== undefined && config.get(`remote.${name}.vcs`))
    throw unsupported(`the remote helper that remote.${name}.vcs names`);
  checkLoginInUrl(repo, url);
  const address = parseAddress(url, repo);
  const context = { config, environment, remote: name, monitor, onMessage };
  if (address.kind !== "local") return [address, context];
  // As in Git, a relative path, to the repository or to a program, starts from the top of the work tree.
  const cwd = workTree ?? environment.cwd;
  return [
    { ...address, path: posix.resolve(cwd, address.path) },
    { ...context, environment: { ...environment, cwd } },
  ];
}

/** Connects, runs `action`, and hangs up. */
export async function withSource<T>(
  repo: GitRepo,
  peer: Peer,
  listeners: Listeners,
  action: (source: FetchSource) => Promise<T>,
): Promise<T> {
  const [address, context] = routeTo(repo, peer, listeners);
  const source =
    address.kind === "local" && programFor("git-upload-pack", context) === undefined
      ? localSource(openOther(repo.environment, address.path), context)
      : await openFetchSource(address, context);
  return action(source).finally(() => source.close());
}

export async function withTarget<T>(
  repo: GitRepo,
  peer: Peer,
  listeners: Listeners,
  action: (target: PushTarget) => Promise<T>,
): Promise<T> {
  const signs = repo.config.getBooleanOr("push.gpgSign", "if-asked");
  if (signs === true) throw unsupported("a signed push, which push.gpgSign asks for,");
  const [address, context] = routeTo(repo, peer, listeners);
  const target =
    address.kind === "local" && programFor("git-receive-pack", context) === undefined
      ? (await import("./local-target.js")).localTarget(openOther(repo.environment, address.path), context)
      : await openPushTarget(address, context);
  if (signs === "if-asked" && target.takesSignature) {
    await target.close();
    throw unsupported("a signed push, which this remote and push.gpgSign=if-asked call for,");
  }
  return action(target).finally(() => target.close());
}
