import { ZERO_OID } from "../git/objects/object.js";
import type { Repository } from "../git/repository.js";
import type { Invocation } from "../history/transact.js";
import { type FetchOptions, fetch } from "../operations/remotes/fetch.js";
import { isRefused, type PushOptions, push } from "../operations/remotes/push.js";
import { asText } from "./text.js";
import type { RefUpdate } from "./types.js";

export async function fetchRefs(repo: Repository, call: Invocation, options: FetchOptions): Promise<RefUpdate[]> {
  const { refs } = await fetch(repo, call, { ...options, onMessage: repo.environment.warn });
  return refs.flatMap(({ local, from = null, to = null, change, reason }) =>
    local === undefined || change === "none"
      ? []
      : asText({ ref: local, from, to, refusal: change === "rejected" ? (reason ?? change) : null }),
  );
}

export async function pushRefs(repo: Repository, call: Invocation, options: PushOptions): Promise<RefUpdate[]> {
  const pushes = await push(repo, call, { ...options, onMessage: repo.environment.warn });
  return pushes
    .flatMap(({ refs }) => refs.filter(({ change }) => change !== "none"))
    .map((pushed) => {
      const { destination: ref, change, reason } = pushed;
      const [from = null, to = null] = [pushed.from, pushed.to].map((oid) => (oid === ZERO_OID ? null : oid));
      return asText({ ref, from, to, refusal: isRefused(pushed) ? (reason ?? change) : null });
    });
}
