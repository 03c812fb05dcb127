import { isRefused } from "../../engine/api/convert.js";
import { ReelError } from "../../errors.js";
import { defineCommand } from "../../terminal/command.js";
import { loudnessOf, narrate } from "../../terminal/work/narration.js";

const BEHIND = ["fetch first", "non-fast-forward", "remote ref updated since checkout"];

export const command = defineCommand({
  summary: "Send commits and move refs on a remote",
  usage: ["push [<options>] [<remote> [<refspec>...]]", "push --delete <remote> <ref>..."],
  example: "reel push -u origin topic",
  options: {
    "set-upstream": { short: "u", help: "make each pushed branch track where it went" },
    force: { short: "f", help: "push even if the remote loses commits" },
    "force-with-lease": { attached: "ref[:value]", help: "the same, but only if the remote holds what you last saw" },
    "force-if-includes": { help: "with a lease, also require that your branch once held what the remote holds" },
    delete: { short: "d", help: "delete the refs on the remote" },
    all: { help: "push every branch" },
    tags: { help: "push every tag" },
    "follow-tags": { help: "also push the annotated tags that point into what is pushed" },
    atomic: { help: "move all the refs or none" },
    "push-option": { short: "o", value: "text", help: "pass this to the remote's hooks" },
    "no-verify": { help: "skip the pre-push hook" },
    "dry-run": { short: "n", help: "say what would move" },
    porcelain: { help: "print a table for scripts" },
    quiet: { short: "q", help: "print only problems" },
    verbose: { short: "v", help: "list the refs that are up to date too" },
  },
  async run(context, args) {
    const [remote, ...words] = args.words;
    args.exclusive("all", "tags", "delete");
    if (args.flag("delete") && (words.length === 0 || words.some((word) => word === "" || word.includes(":")))) {
      throw new ReelError("invalid-argument", "--delete takes a remote and plain ref names");
    }
    const mentions = args.given.filter(({ name }) => name === "force-with-lease").map(({ value }) => value);
    const refspecs = words.map((word) => (args.flag("delete") ? `:${word}` : word));
    const { onNotice, terminal } = narrate(context, { ...loudnessOf(args), isPorcelain: args.flag("porcelain") });
    const failedUrls: string[] = [];
    const updates = await context.library.push(remote, refspecs, {
      all: args.flag("all"),
      tags: args.flag("tags"),
      force: args.flag("force"),
      leases: mentions.slice(mentions.lastIndexOf(false) + 1).map((value) => (typeof value === "string" ? value : "")),
      forceIfIncludes: args.flag("force-if-includes"),
      atomic: args.flag("atomic"),
      followTags: args.flag("follow-tags"),
      setUpstream: args.flag("set-upstream"),
      noVerify: args.flag("no-verify"),
      pushOptions: args.values("push-option"),
      dryRun: args.flag("dry-run"),
      terminal,
      onNotice(notice) {
        if (notice.kind === "pushed" && notice.refs.some(isRefused)) failedUrls.push(notice.url);
        return onNotice(notice);
      },
    });
    if (failedUrls.length === 0) return;
    const isBehind = updates.some(({ refusal }) => BEHIND.includes(refusal ?? ""));
    throw new ReelError("overlap", `failed to push some refs to '${failedUrls[0]}'`, {
      ...(isBehind && {
        hint: "The remote has commits that yours lacks. Take them in with 'reel pull', then push again.",
      }),
      exitCode: 1,
    });
  },
});
