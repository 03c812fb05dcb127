// The flags of a fetch, for `fetch` and `pull`.
import type { FetchOptions } from "../../engine/api/options.js";
import type { Arguments } from "../../spec/parse.js";

export const FETCH_OPTIONS = {
  all: { help: "fetch from every remote" },
  tags: { short: "t", help: "fetch all tags; --no-tags fetches none" },
  prune: { short: "p", help: "delete remote-tracking refs that are gone from the remote" },
  force: { short: "f", help: "move local refs even if that drops commits from them" },
  depth: { value: "n", help: "fetch only so many commits of each ref" },
  unshallow: { help: "fetch all the history that a shallow clone lacks" },
  quiet: { short: "q", help: "print only problems" },
  verbose: { short: "v", help: "list the refs that are up to date too" },
} as const;

/** The first word names the remote, and is left to the caller. */
export function fetchOptionsOf<Name extends string>(args: Arguments<Name | keyof typeof FETCH_OPTIONS>): FetchOptions {
  return {
    refspecs: args.words.slice(1),
    all: args.flag("all"),
    tags: args.flag("tags"),
    prune: args.flag("prune"),
    force: args.flag("force"),
    depth: args.integer("depth"),
    unshallow: args.flag("unshallow"),
  };
}
