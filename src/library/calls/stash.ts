import type { ByteString } from "../../bytes.js";
import { unstashedOf } from "../../engine/api/convert.js";
import type { StashOptions, UnstashOptions } from "../../engine/api/options.js";
import type { Stashed, StashName, Unstashed } from "../../engine/api/results.js";
import * as stashes from "../../engine/stash/stash.js";
import { afterDashes, flagsOf } from "../command-line.js";
import type { Scope } from "../legacy.js";

export async function stash({ repo, invocation }: Scope, options: StashOptions): Promise<Stashed | null> {
  const flags = flagsOf(options, {
    paths: null,
    untracked: (which) => [which === "all" ? "--all" : "--include-untracked"],
  });
  const call = invocation(["stash", "push", ...flags, ...afterDashes(options.paths ?? [])], options);
  const saved = await stashes.push(repo, call, options);
  return saved ? { id: saved.oid, message: saved.message } : null;
}

export async function applyStash(
  { repo, invocation }: Scope,
  name: ByteString | undefined,
  options: UnstashOptions,
): Promise<Unstashed> {
  const { pop = false, index } = options;
  const call = invocation(["stash", pop ? "pop" : "apply", ...flagsOf({ index }), ...(name ? [name] : [])], options);
  return unstashedOf(await stashes.apply(repo, call, name, { pop, index }));
}

export async function dropStash({ repo, invocation }: Scope, name: ByteString | undefined): Promise<StashName> {
  const dropped = await stashes.drop(repo, invocation(["stash", "drop", ...(name ? [name] : [])], {}), name);
  return { name: dropped.name, id: dropped.oid };
}
