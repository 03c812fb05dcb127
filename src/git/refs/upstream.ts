import type { ByteString } from "../../bytes.js";
import type { Config } from "../config/config.js";
import { shortRefName } from "./names.js";
import { destinationOf, parseRefspec, type Refspec, sourceOf } from "./refspec.js";

function fetchRules(config: Config, remote: ByteString): Refspec[] {
  return config.getAll(`remote.${remote}.fetch`).map(parseRefspec);
}

/** The full name of the ref that a branch tracks, whether or not that ref exists. */
export function upstreamOf(config: Config, branch: ByteString): ByteString | undefined {
  const section = `branch.${shortRefName(branch)}`;
  const remote = config.get(`${section}.remote`);
  const [merge] = config.getAll(`${section}.merge`);
  if (remote === undefined || merge === undefined) return undefined;
  if (remote === ".") return merge.startsWith("refs/") ? merge : `refs/heads/${merge}`;
  return destinationOf(fetchRules(config, remote), merge);
}

/** The remote-tracking ref that stands for where `git push` would send a branch. */
export function pushTargetOf(config: Config, branch: ByteString): ByteString | undefined {
  const section = `branch.${shortRefName(branch)}`;
  const remote =
    config.get(`${section}.pushRemote`) ??
    config.get("remote.pushDefault") ??
    config.get(`${section}.remote`) ??
    "origin";
  const tracking = (ref: ByteString | undefined): ByteString | undefined =>
    ref && destinationOf(fetchRules(config, remote), ref);
  const pushRules = config.getAll(`remote.${remote}.push`).map(parseRefspec);
  if (pushRules.length > 0) return tracking(destinationOf(pushRules, branch));
  const mode = config.get("push.default") ?? "simple";
  if (mode === "current" || mode === "matching") return tracking(branch);
  const upstream = mode === "nothing" ? undefined : upstreamOf(config, branch);
  return mode !== "simple" || upstream === tracking(branch) ? upstream : undefined;
}

/** Each remote, and the ref there, that a remote-tracking ref is fetched from. */
export function trackingSourcesOf(config: Config, ref: ByteString): { remote: ByteString; merge: ByteString }[] {
  return config.subsections("remote").flatMap((remote) => {
    const merge = sourceOf(fetchRules(config, remote), ref);
    return merge === undefined ? [] : [{ remote, merge }];
  });
}
