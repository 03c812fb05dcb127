import { listBranches } from "../../engine/refs/list-branches.js";
import { ReelError } from "../../errors.js";
import { shortRefName } from "../../git/refs/names.js";
import { symbolicTarget } from "../../git/refs/store.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { type Arguments, usageError } from "../../spec/parse.js";
import { refQueryOf } from "../../terminal/arguments/ref-query.js";
import { type Context, implement } from "../../terminal/command.js";
import { formatBranches } from "./print/list.js";
import { createBranch, deleteBranches, renameBranch, setUpstream } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args, options) => {
  const { repo, ui } = context;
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
  const force = options.force || args.last("D", "M", "C") !== undefined;
  const say = (line: string): unknown => args.flag("quiet") || ui.line(line);

  if (mode === "list") return list(context, args);
  if (mode === "show-current") {
    const current = repo.refs.currentBranch();
    if (current !== undefined) ui.line(shortRefName(current));
  } else if (mode === "set-upstream-to" || mode === "unset-upstream") {
    if (second !== undefined) throw new ReelError("invalid-argument", "too many arguments");
    const { branch, upstream } = await setUpstream(context, first, args.value("set-upstream-to") ?? null);
    if (upstream) say(`branch '${branch}' set up to track '${upstream}'.`);
  } else if (first === undefined) throw new ReelError("invalid-argument", "branch name required");
  else if (mode === "delete") {
    const remote = args.flag("remotes");
    const { deleted, refused } = await deleteBranches(context, args.words, { force, remote });
    for (const { name, was } of deleted) {
      say(
        `Deleted ${remote ? "remote-tracking " : ""}branch ${name} (was ${symbolicTarget(was) ?? abbreviator(repo)(was)}).`,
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
    const { upstream } = await createBranch(context, first, second, { ...options, force });
    if (upstream) say(`branch '${first}' set up to track '${upstream}'.`);
  } else await renameBranch(context, second && first, second ?? first, { force, copy: mode === "copy" });
  return 0;
});

async function list({ repo, ui }: Context, args: Arguments<string>): Promise<number> {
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
