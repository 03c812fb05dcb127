// What the commands that talk to a remote share.
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { listOf, word } from "../../validate.js";
import { count, flagless, toggle } from "../options.js";
import { NOTICES } from "./commits.js";
import { PROGRESS } from "./progress.js";

export const LOUDNESS = {
  quiet: { short: "q", help: "print only problems" },
  verbose: { short: "v", help: "list the refs that are up to date too" },
  ...PROGRESS,
};

/** For `fetch` and `pull`. On the command line, the refspecs are the operands after the remote. */
export const FETCHING = {
  ...NOTICES,
  refspecs: flagless<readonly string[]>(listOf(word)),
  all: toggle({ help: "fetch from every remote" }),
  tags: toggle({ short: "t", help: "fetch all tags; --no-tags fetches none" }),
  prune: toggle({ short: "p", help: "delete remote-tracking refs that are gone from the remote" }),
  force: toggle({ short: "f", help: "move local refs even if that drops commits from them" }),
  depth: count({ value: "n", help: "fetch only so many commits of each ref" }),
  unshallow: toggle({ help: "fetch all the history that a shallow clone lacks" }),
  ...LOUDNESS,
};

/** On a command line the first operand is the remote, so refspecs cannot go without it. */
export function remoteAnd(remote: ByteString | null | undefined, refspecs: readonly ByteString[] = []): ByteString[] {
  if (typeof remote === "string") return [remote, ...refspecs];
  if (refspecs.length > 0) throw new ReelError("invalid-argument", "refspecs need the remote to be named");
  return [];
}
