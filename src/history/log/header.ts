import type { ByteString } from "../../bytes.js";
import { now } from "../../git/dates.js";
import { lenientIdentity, type Signature } from "../../git/identity.js";
import type { GitRepo } from "../../git/repository.js";
import { type OperationHeader, withoutCredentials } from "./records.js";

/** Without `who`, the operation is by the current user, at the true time: an audit ignores GIT_COMMITTER_DATE. */
export function operationHeader(
  repo: GitRepo,
  origin: OperationHeader["origin"],
  command: ByteString,
  args: readonly ByteString[],
  who?: Signature,
): OperationHeader {
  const { config, environment } = repo;
  const { name, email } = who ?? lenientIdentity(config, environment);
  const time = who ? who.when.seconds * 1000 : Date.now();
  const zone = (who?.when ?? now(environment)).offset;
  return { origin, command, args: args.map(withoutCredentials), actor: { name, email }, time, zone };
}
