// Keeps `refs/remotes/NAME/HEAD` in step with the remote's default branch.
import type { ByteString } from "../../bytes.js";
import type { Remote } from "../../engine/remotes/settings.js";
import { shortRefName } from "../../git/refs/names.js";
import { destinationOf } from "../../git/refs/refspec.js";
import { symbolicTarget } from "../../git/refs/store.js";
import type { Transaction } from "../../history/transaction.js";
import type { RemoteRef } from "../../transport/types.js";

export function followRemoteHead(tx: Transaction, remote: Remote, advertised: readonly RemoteRef[]): void {
  if (remote.name === undefined) return;
  const { config, environment } = tx.repo;
  const policy =
    config.get(`remote.${remote.name}.followRemoteHEAD`) ?? config.get("fetch.followRemoteHEAD") ?? "create";
  if (!/^(?:create|never|always|warn|warn-if-not-.+)$/.test(policy))
    environment.warn(`'${policy}' is not a value of followRemoteHEAD, so it counts as 'create'`);

  const branch = advertised.find(({ name }) => name === "HEAD")?.target;
  const tracking = branch && destinationOf(remote.fetch, branch);
  const prefix: ByteString = `refs/remotes/${remote.name}/`;
  if (policy === "never" || !branch || !tracking?.startsWith(prefix) || !tx.state.refs.has(tracking)) return;

  const head = `${prefix}HEAD`;
  const known = tx.state.refs.get(head);
  if (known === undefined || policy === "always") {
    // A branch of the remote named HEAD/x takes the place that the symbolic ref would need.
    const isBlocked = [...tx.state.refs.keys()].some((ref) => ref.startsWith(`${head}/`));
    if (!isBlocked && tracking !== head) tx.moveRef(head, `ref: ${tracking}`, "fetch");
    return;
  }
  const name = shortRefName(branch);
  if (policy.startsWith("warn") && policy !== `warn-if-not-${name}` && symbolicTarget(known) !== tracking) {
    const here = shortRefName(symbolicTarget(known) ?? known);
    environment.warn(`HEAD at '${remote.name}' is '${name}', but here it is '${here}'`);
  }
}
