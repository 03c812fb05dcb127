// What the settings say about a remote.
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { shortRefName } from "../../git/refs/names.js";
import { parseRefspec, type Refspec } from "../../git/refs/refspec.js";
import type { GitRepo } from "../../git/repository.js";
import { rewriteUrl } from "../../transport/address.js";

export interface Remote {
  /** Undefined for a URL or path that was given in place of a name. */
  readonly name: ByteString | undefined;
  readonly url: ByteString;
  readonly pushUrls: readonly ByteString[];
  readonly fetch: readonly Refspec[];
  /** Whether a push makes its refs the same as those here. */
  readonly isMirror: boolean;
}

export function remoteNames({ config }: GitRepo): ByteString[] {
  return config.subsections("remote");
}

export function remoteAt({ config }: GitRepo, nameOrUrl: ByteString): Remote {
  const all = (key: string): ByteString[] => config.getAll(`remote.${nameOrUrl}.${key}`);
  const isNamed = config.subsections("remote").includes(nameOrUrl);
  const urls = isNamed && all("url").length > 0 ? all("url") : [nameOrUrl];
  const ownPushUrls = isNamed ? all("pushurl").map((url) => rewriteUrl(config, url, "fetch")) : [];
  return {
    name: isNamed ? nameOrUrl : undefined,
    url: rewriteUrl(config, urls[0] ?? nameOrUrl, "fetch"),
    pushUrls: ownPushUrls.length > 0 ? ownPushUrls : urls.map((url) => rewriteUrl(config, url, "push")),
    fetch: isNamed ? all("fetch").map(parseRefspec) : [],
    isMirror: isNamed && config.getBoolean(`remote.${nameOrUrl}.mirror`) === true,
  };
}

/** A setting of the current branch. */
export function branchSetting({ config, refs }: GitRepo, key: string): ByteString[] {
  const branch = refs.currentBranch();
  return branch === undefined ? [] : config.getAll(`branch.${shortRefName(branch)}.${key}`);
}

/** The remote that is meant when none is named. */
export function defaultRemote(repo: GitRepo, purpose: "fetch" | "push"): ByteString {
  const names = remoteNames(repo);
  const forPush =
    purpose === "push"
      ? (branchSetting(repo, "pushRemote").at(-1) ?? repo.config.get("remote.pushDefault"))
      : undefined;
  const name =
    forPush ??
    branchSetting(repo, "remote").at(-1) ??
    (names.length === 1 ? names[0] : names.find((known) => known === "origin"));
  if (name !== undefined) return name;
  throw new ReelError("not-found", `there is no remote to ${purpose === "push" ? "push to" : "fetch from"}`, {
    hint: "Name one, or add one with 'reel remote add origin <url>'.",
  });
}
