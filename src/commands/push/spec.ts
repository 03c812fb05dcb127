import { defineCall, defineCommand } from "../../spec/command.js";
import { custom, list, toggle } from "../../spec/options.js";
import { NOTICES } from "../../spec/shared/commits.js";
import { LOUDNESS, remoteAnd } from "../../spec/shared/fetching.js";
import { listOf, optional, withoutNul, word } from "../../validate.js";

/** The flag without a value is the empty lease, which covers every ref. */
const leases = custom<readonly string[]>(
  { "force-with-lease": { attached: "ref[:value]", help: "the same, but only if the remote holds what you last saw" } },
  {
    read({ given }) {
      const mentions = given.filter(({ name }) => name === "force-with-lease").map(({ value }) => value);
      return mentions.slice(mentions.lastIndexOf(false) + 1).map((value) => (typeof value === "string" ? value : ""));
    },
    write: (values) => values.map((lease) => `--force-with-lease${lease && `=${lease}`}`),
    check: listOf(withoutNul),
  },
);

const options = {
  setUpstream: toggle({ short: "u", help: "make each pushed branch track where it went" }),
  force: toggle({ short: "f", help: "push even if the remote loses commits" }),
  leases,
  forceIfIncludes: toggle({ help: "with a lease, also require that your branch once held what the remote holds" }),
  delete: { short: "d", help: "delete the refs on the remote" },
  all: toggle({ help: "push every branch" }),
  tags: toggle({ help: "push every tag" }),
  followTags: toggle({ help: "also push the annotated tags that point into what is pushed" }),
  atomic: toggle({ help: "move all the refs or none" }),
  pushOptions: {
    ...list({ long: "push-option", short: "o", value: "text", help: "pass this to the remote's hooks" }),
    check: listOf(withoutNul),
  },
  noVerify: toggle({ help: "skip the pre-push hook" }),
  dryRun: toggle({ short: "n", help: "say what would move" }),
  porcelain: { help: "print a table for scripts" },
  ...LOUDNESS,
  ...NOTICES,
};

export const spec = defineCommand({
  summary: "Send commits and move refs on a remote",
  usage: ["push [<options>] [<remote> [<refspec>...]]", "push --delete <remote> <ref>..."],
  example: "reel push -u origin topic",
  options,
});

export const PUSH = defineCall({
  operands: { remote: optional(word), refspecs: listOf(word) },
  options,
  words: (flags, remote, refspecs) => ["push", ...flags, ...remoteAnd(remote, refspecs)],
  load: async () => (await import("./run.js")).push,
});
