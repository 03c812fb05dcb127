// Branches and tags.
import type { ByteString } from "../../bytes.js";
import * as tags from "../../commands/tag/run.js";
import type { BranchOptions, TagOptions } from "../../engine/api/options.js";
import type { Deletion, Tracking } from "../../engine/api/results.js";
import * as branches from "../../engine/refs/branch.js";
import { ReelError } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import { flagsOf, messageFlag, messageText } from "../command-line.js";
import type { Scope } from "../legacy.js";

function present(...words: (ByteString | undefined)[]): ByteString[] {
  return words.filter((word) => word !== undefined);
}

export async function createBranch(
  { repo, invocation }: Scope,
  name: ByteString,
  start: ByteString | undefined,
  options: BranchOptions,
): Promise<Tracking> {
  const call = invocation(["branch", ...flagsOf(options), ...present(name, start)], {});
  return { branch: name, upstream: (await branches.createBranch(repo, call, { ...options, name, start })) ?? null };
}

export async function deleteBranches(
  { repo, invocation }: Scope,
  names: readonly ByteString[],
  { force, remote }: { readonly force?: boolean; readonly remote?: boolean },
): Promise<Deletion> {
  const call = invocation(["branch", force ? "-D" : "-d", ...(remote ? ["-r"] : []), ...names], {});
  const { deleted, refused } = await branches.deleteBranches(repo, call, names, { force, remote });
  return { deleted, refused: refused.map(({ code, rawMessage, hint }) => ({ code, message: rawMessage, hint })) };
}

export async function deleteBranch(
  scope: Scope,
  name: ByteString,
  options: { readonly force?: boolean },
): Promise<void> {
  const [refusal] = (await deleteBranches(scope, [name], options)).refused;
  if (refusal) throw new ReelError(refusal.code, refusal.message, refusal);
}

export function renameBranch(
  { repo, invocation }: Scope,
  from: ByteString | undefined,
  to: ByteString,
  { force, copy }: { readonly force?: boolean; readonly copy?: boolean },
): Promise<void> {
  const call = invocation(["branch", copy ? "--copy" : "--move", ...flagsOf({ force }), ...present(from, to)], {});
  return branches.renameBranch(repo, call, { from, to, force, copy });
}

export async function setUpstream(
  { repo, invocation }: Scope,
  branch: ByteString | undefined,
  upstream: ByteString | null,
): Promise<Tracking> {
  const flag = upstream === null ? "--unset-upstream" : `--set-upstream-to=${upstream}`;
  const set = await branches.setUpstream(repo, invocation(["branch", flag, ...present(branch)], {}), branch, upstream);
  return { branch: set.name, upstream: set.upstream ?? null };
}

export async function createTag(
  { repo, invocation }: Scope,
  name: ByteString,
  options: TagOptions,
): Promise<Oid | null> {
  const { target, message, terminal } = options;
  const flags = flagsOf(options, {
    target: null,
    message: messageFlag,
    sign: (key) => flagsOf(typeof key === "string" ? { localUser: key } : { sign: key }),
  });
  const call = invocation(["tag", ...flags, ...present(name, target)], {});
  return (
    (await tags.createTag(repo, call, { ...options, name, message: messageText(message), edit: terminal?.edit })) ??
    null
  );
}

export async function deleteTags({ repo, invocation }: Scope, names: readonly ByteString[]): Promise<Deletion> {
  const old = await tags.deleteTags(repo, invocation(["tag", "-d", ...names], {}), names);
  const tagsNamed = names.map((name, place) => ({ name, was: old[place] }));
  return {
    deleted: tagsNamed.flatMap(({ name, was }) => (was ? { name, was } : [])),
    refused: tagsNamed.flatMap(({ name, was }) =>
      was ? [] : { code: "not-found", message: `tag '${name}' not found.` },
    ),
  };
}
