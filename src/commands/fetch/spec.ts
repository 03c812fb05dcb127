import type { FetchOptions } from "../../engine/api/options.js";
import type { Scope } from "../../engine/api/scope.js";
import { defineCall, defineCommand } from "../../spec/command.js";
import { toggle } from "../../spec/options.js";
import { FETCHING, remoteAnd } from "../../spec/shared/fetching.js";
import { optional, orNull, word } from "../../validate.js";

const options = {
  ...FETCHING,
  pruneTags: toggle({ short: "P", help: "with --prune, also delete the tags that the remote lacks" }),
  atomic: toggle({ help: "move no ref if any is refused" }),
  dryRun: toggle({ help: "say what would move; objects are still downloaded" }),
};

export const spec = defineCommand({
  summary: "Get commits and refs from a remote",
  usage: ["fetch [<options>] [<remote> [<refspec>...]]", "fetch --all [<options>]"],
  example: "reel fetch --prune origin",
  options,
});

/** A program that names no remote means origin. With null it means the current branch's, as the command line does. */
function remoteMeant(remote: string | null | undefined, { all }: FetchOptions): string | null {
  return remote === undefined && !all ? "origin" : (remote ?? null);
}

export const FETCH = defineCall({
  operands: { remote: orNull(optional(word)) },
  options,
  load: async () => {
    const { fetchRemotes } = await import("./run.js");
    return async ({ repo, invocation }: Scope, remote: string | null | undefined, given: FetchOptions) =>
      (await fetchRemotes(repo, invocation, remoteMeant(remote, given), given)).updates;
  },
  words: (flags, remote, given) => ["fetch", ...flags, ...remoteAnd(remoteMeant(remote, given), given.refspecs)],
});
