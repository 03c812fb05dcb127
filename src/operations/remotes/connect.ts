import { posix } from "node:path";
import type { ByteString } from "../../bytes.js";
import type { Repository } from "../../git/repository.js";
import type { Monitor } from "../../progress.js";
import { parseAddress } from "../../transport/address.js";
import { openFetchSource, openPushTarget } from "../../transport/connect.js";
import type { FetchSource, PushTarget, TransportContext } from "../../transport/types.js";
import { localSource, openOther } from "./local-source.js";

export interface Listeners {
  readonly monitor?: Monitor | undefined;
  /** Hears the lines that the other end prints. */
  readonly onMessage?: ((text: ByteString) => void) | undefined;
}

function contextOf({ config, environment }: Repository, listeners: Listeners): TransportContext {
  return { config, environment, monitor: listeners.monitor, onMessage: listeners.onMessage };
}

/** As in Git, a relative path starts from the top of the work tree. */
function openAt(repo: Repository, path: ByteString): Repository {
  return openOther(repo.environment, posix.resolve(repo.workTree ?? repo.environment.cwd, path));
}

/** Connects, runs `action`, and hangs up. */
export async function withSource<T>(
  repo: Repository,
  url: ByteString,
  listeners: Listeners,
  action: (source: FetchSource) => Promise<T>,
): Promise<T> {
  const [address, context] = [parseAddress(url, repo), contextOf(repo, listeners)];
  const source =
    address.kind === "local"
      ? localSource(openAt(repo, address.path), context)
      : await openFetchSource(address, context);
  return action(source).finally(() => source.close());
}

export async function withTarget<T>(
  repo: Repository,
  url: ByteString,
  listeners: Listeners,
  action: (target: PushTarget) => Promise<T>,
): Promise<T> {
  const [address, context] = [parseAddress(url, repo), contextOf(repo, listeners)];
  const target =
    address.kind === "local"
      ? (await import("./local-target.js")).localTarget(openAt(repo, address.path), context)
      : await openPushTarget(address, context);
  return action(target).finally(() => target.close());
}
