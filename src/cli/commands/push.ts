import { ReelError } from "../../errors.js";
import { isRefused, push } from "../../operations/remotes/push.js";
import { defineCommand } from "../command.js";
import { remoteMessages } from "../fetching.js";
import { formatPush, formatPushForScripts } from "../format/transfers.js";

export const command = defineCommand({
  usage: ["push [<options>] [<remote> [<refspec>...]]", "push --delete <remote> <ref>..."],
  example: "reel push -u origin topic",
  options: {
    "set-upstream": { short: "u", help: "make each pushed branch track where it went" },
    force: { short: "f", help: "push even if the remote loses commits" },
    "force-with-lease": { attached: "ref[:value]", help: "the same, but only if the remote holds what you last saw" },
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
    const { repo, ui, invocation } = context;
    const [remote, ...words] = args.words;
    args.exclusive("all", "tags", "delete");
    if (args.flag("all") && words.length > 0)
      throw new ReelError("invalid-argument", "--all can't be combined with refspecs");
    if (args.flag("delete") && (words.length === 0 || words.some((word) => word === "" || word.includes(":")))) {
      throw new ReelError("invalid-argument", "--delete takes a remote and plain ref names");
    }
    const mentions = args.given.filter(({ name }) => name === "force-with-lease").map(({ value }) => value);
    const dryRun = args.flag("dry-run");
    const results = await push(
      repo,
      { ...invocation, dryRun },
      {
        remote,
        refspecs: [
          ...words.map((word) => (args.flag("delete") ? `:${word}` : word)),
          ...(args.flag("all") ? ["refs/heads/*"] : []),
          ...(args.flag("tags") ? ["refs/tags/*"] : []),
        ],
        force: args.flag("force"),
        leases: mentions
          .slice(mentions.lastIndexOf(false) + 1)
          .map((value) => (typeof value === "string" ? value : "")),
        atomic: args.flag("atomic"),
        followTags: args.flag("follow-tags"),
        setUpstream: args.flag("set-upstream"),
        noVerify: args.flag("no-verify"),
        pushOptions: args.values("push-option"),
        onMessage: remoteMessages(context),
      },
    );

    const isQuiet = args.last("quiet", "verbose") === "quiet";
    for (const result of results) {
      if (args.flag("porcelain")) for (const line of formatPushForScripts(repo, result)) ui.line(line);
      else if (!isQuiet || result.refs.some(isRefused)) {
        for (const line of formatPush(repo, result, args.flag("verbose") ?? false)) ui.note(line);
        if (result.refs.every(({ change }) => change === "none")) ui.note("Everything up-to-date");
      }
      for (const { branch, upstream } of isQuiet || dryRun ? [] : result.upstreams)
        ui.line(`branch '${branch}' set up to track '${upstream}'.`);
    }
    const failed = results.find(({ refs }) => refs.some(isRefused));
    if (!failed) return;
    const isBehind = failed.refs.some(({ reason }) => reason === "fetch first" || reason === "non-fast-forward");
    throw new ReelError("overlap", `failed to push some refs to '${failed.url}'`, {
      ...(isBehind && {
        hint: "The remote has commits that yours lacks. Take them in with 'reel pull', then push again.",
      }),
      exitCode: 1,
    });
  },
});
