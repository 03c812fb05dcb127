import { listBranches } from "../../engine/refs/list-branches.js";
import { ReelError } from "../../errors.js";
import { isOid } from "../../git/objects/object.js";
import { shortRefName } from "../../git/refs/names.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { type Arguments, usageError } from "../../spec/parse.js";
import { REF_QUERY_OPTIONS, refQueryOf } from "../../terminal/arguments/ref-query.js";
import { type Context, defineCommand } from "../../terminal/command.js";
import { formatBranches } from "./print/list.js";

const OPTIONS = {
  list: { short: "l", help: "list the branches that match the patterns" },
  all: { short: "a", help: "list remote-tracking branches too" },
  remotes: { short: "r", help: "list or delete remote-tracking branches" },
  verbose: { short: "v", help: "show each branch's commit; twice, its upstream too" },
  ...REF_QUERY_OPTIONS,
  "show-current": { help: "print the current branch's name" },
  color: { attached: "when", help: "always, never or auto" },
  delete: { short: "d", help: "delete branches that are merged" },
  D: { short: "D", shortOnly: true, help: "delete branches, merged or not" },
  move: { short: "m", help: "rename a branch" },
  M: { short: "M", shortOnly: true, help: "rename it even if the new name is taken" },
  copy: { short: "c", help: "copy a branch" },
  C: { short: "C", shortOnly: true, help: "copy it even if the new name is taken" },
  force: { short: "f", help: "move, replace or delete a branch regardless" },
  track: { short: "t", help: "make the start point the upstream; --no-track does not" },
  "set-upstream-to": { short: "u", value: "upstream", help: "set a branch's upstream" },
  "unset-upstream": { help: "remove a branch's upstream" },
  quiet: { short: "q", help: "print only errors" },
} as const;

type BranchArguments = Arguments<keyof typeof OPTIONS>;

export const command = defineCommand({
  summary: "List, create, rename or delete branches",
  usage: [
    "branch [-a | -r] [-v] [--sort=<key>] [--list <pattern>...]",
    "branch [-f] [--track] <name> [<start>]",
    "branch (-d | -D) [-r] <name>...",
    "branch (-m | -M | -c | -C) [<old>] <new>",
    "branch (-u <upstream> | --unset-upstream) [<name>]",
  ],
  example: "reel branch topic main",
  options: OPTIONS,
  async run(context, args) {
    const { library, repo, ui } = context;
    const modes = [
      args.last("delete", "D") && "delete",
      args.last("move", "M") && "move",
      args.last("copy", "C") && "copy",
      args.last("list", "contains", "no-contains", "merged", "no-merged", "points-at") && "list",
      ...(["show-current", "set-upstream-to", "unset-upstream"] as const).map((name) => args.last(name)),
    ].filter((mode) => mode !== undefined);
    if (modes.length > 1) throw usageError(`cannot ${modes[0]} and ${modes[1]} at once`);
    const [first, second, extra] = args.words;
    const mode = modes[0] ?? (first === undefined ? "list" : "create");
    const force = args.last("force", "D", "M", "C") !== undefined;
    const say = (line: string): unknown => args.flag("quiet") || ui.line(line);

    if (mode === "list") return list(context, args);
    if (mode === "show-current") {
      const current = repo.refs.currentBranch();
      if (current !== undefined) ui.line(shortRefName(current));
    } else if (mode === "set-upstream-to" || mode === "unset-upstream") {
      if (second !== undefined) throw new ReelError("invalid-argument", "too many arguments");
      const { branch, upstream } = await library.setUpstream(first, args.value("set-upstream-to") ?? null);
      if (upstream) say(`branch '${branch}' set up to track '${upstream}'.`);
    } else if (first === undefined) throw new ReelError("invalid-argument", "branch name required");
    else if (mode === "delete") {
      const remote = args.flag("remotes");
      const { deleted, refused } = await library.deleteBranches(args.words, { force, remote });
      for (const { name, was } of deleted) {
        say(
          `Deleted ${remote ? "remote-tracking " : ""}branch ${name} (was ${isOid(was) ? abbreviator(repo)(was) : was.slice("ref: ".length)}).`,
        );
      }
      for (const { message, hint } of refused) ui.note(`error: ${message}${hint ? `\nhint: ${hint}` : ""}`);
      return refused.length > 0 ? 1 : 0;
    } else if (extra !== undefined) throw usageError("too many arguments");
    else if (mode === "create") {
      if (args.last("all", "remotes"))
        throw new ReelError("invalid-argument", "-a and -r take no branch name", {
          hint: "Add --list to match a pattern.",
        });
      const { upstream } = await library.createBranch(first, second, {
        force,
        track: args.flag("track"),
      });
      if (upstream) say(`branch '${first}' set up to track '${upstream}'.`);
    } else
      await library.renameBranch(second && first, second ?? first, {
        force,
        copy: mode === "copy",
      });
    return 0;
  },
});

async function list({ repo, ui }: Context, args: BranchArguments): Promise<number> {
  const kinds = args.last("all", "remotes");
  const branches = listBranches(repo, {
    local: kinds !== "remotes",
    remote: kinds !== undefined,
    ...refQueryOf(args, repo.config.getAll("branch.sort")),
  });
  const paint = ui.painter(repo, "branch", args.value("color") ?? args.flag("color"));
  const verbosity = args.given.filter(({ name, value }) => name === "verbose" && value).length;
  await ui.page(repo, "branch");
  await ui.stream(formatBranches(repo, branches, { verbosity, marksRemotes: kinds === "all", paint }));
  return 0;
}
