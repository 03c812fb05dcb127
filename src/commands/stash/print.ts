import type { ByteString } from "../../bytes.js";
import { unstashedOf } from "../../engine/api/convert.js";
import type { StashName, Unstashed } from "../../engine/api/results.js";
import { configuredRenames, diff } from "../../engine/reading/diff.js";
import { listStashes, stashError } from "../../engine/stash/list.js";
import * as stash from "../../engine/stash/stash.js";
import { hasCode, ReelError, unsupported } from "../../errors.js";
import { Arguments, usageError } from "../../spec/parse.js";
import { DIFF_OUTPUT_OPTIONS } from "../../spec/shared/diff.js";
import { type Context, defineCommand } from "../../terminal/command.js";
import { letterOf } from "../../terminal/diff/changes.js";
import type { DiffOptionName } from "../../terminal/diff/options.js";
import { diffPrinter } from "../../terminal/diff/output.js";
import { pathStyle } from "../../terminal/text/paths.js";
import { listingConflicts } from "../../terminal/work/conflicts.js";
import { command as status } from "../status/print.js";

const OPTIONS = {
  message: { short: "m", value: "message", help: "push, store: describe the stash" },
  "include-untracked": { short: "u", help: "push, show: take untracked files too" },
  all: { short: "a", help: "push: take untracked and ignored files too" },
  "keep-index": { short: "k", help: "push: leave what is staged in place" },
  staged: { short: "S", help: "push: take only what is staged" },
  index: { help: "apply, pop: stage again what was staged" },
  "max-count": { short: "n", value: "number", numeric: true, help: "list: show at most this many" },
  "only-untracked": { help: "show: only the untracked files" },
  quiet: { short: "q", help: "print only errors and conflicts" },
  ...DIFF_OUTPUT_OPTIONS,
  // -u and -a have their own meanings here.
  patch: { short: "p", help: "show: the changed lines; the options below are for show too" },
  text: { help: DIFF_OUTPUT_OPTIONS.text.help },
} as const;

type OptionName = keyof typeof OPTIONS;
type StashArguments = Arguments<OptionName>;

interface Subcommand {
  readonly options: readonly OptionName[];
  readonly run: (context: Context, args: StashArguments) => Promise<number | undefined> | Promise<void>;
}

const PUSH_OPTIONS = ["message", "include-untracked", "all", "keep-index", "staged", "quiet"] as const;

const SUBCOMMANDS: Readonly<Record<string, Subcommand>> = {
  push: { options: PUSH_OPTIONS, run: (context, args) => push(context, args, args.value("message"), args.words) },
  save: {
    options: PUSH_OPTIONS,
    run: (context, args) => push(context, args, args.words.join(" ") || args.value("message"), []),
  },
  list: { options: ["max-count"], run: list },
  show: {
    options: [...(Object.keys(DIFF_OUTPUT_OPTIONS) as DiffOptionName[]), "include-untracked", "only-untracked"],
    run: show,
  },
  apply: { options: ["index", "quiet"], run: (context, args) => apply(context, args, false) },
  pop: { options: ["index", "quiet"], run: (context, args) => apply(context, args, true) },
  branch: { options: [], run: branch },
  drop: { options: ["quiet"], run: drop },
  clear: { options: [], run: clear },
  create: { options: [], run: create },
  store: { options: ["message", "quiet"], run: store },
};

export const command = defineCommand({
  summary: "Put local changes aside, and bring them back",
  usage: [
    "stash [push] [-u | -a | -S] [-k] [-m <message>] [--] [<path>...]",
    "stash save [-u | -a | -S] [-k] [<message>]",
    "stash list",
    "stash show [<diff options>] [-u] [<stash>]",
    "stash (apply | pop) [--index] [<stash>]",
    "stash branch <new-branch> [<stash>]",
    "stash drop [<stash>]",
    "stash clear",
    "stash create [<message>]",
    "stash store [-m <message>] <commit>",
  ],
  example: "reel stash -u -m 'half a fix'",
  options: OPTIONS,
  async run(context, args): Promise<number> {
    const [first, ...operands] = args.operands;
    const name = first ?? "push";
    const isNamed = first === undefined || first === context.typed[0];
    const subcommand = isNamed && Object.hasOwn(SUBCOMMANDS, name) ? SUBCOMMANDS[name] : undefined;
    if (!subcommand) {
      const message = `subcommand wasn't specified; 'push' can't be assumed due to unexpected token '${name}'`;
      throw new ReelError("invalid-argument", message, { hint: "Put the subcommand first, or '--' before paths." });
    }
    const stray = args.given.find((option) => !subcommand.options.includes(option.name));
    if (stray) throw usageError(`'stash ${name}' has no option '--${stray.name}'`);
    return (await subcommand.run(context, new Arguments(args.given, operands, args.afterDashes))) ?? 0;
  },
});

function stashWord(words: readonly ByteString[]): ByteString | undefined {
  if (words.length > 1) throw stashError("invalid-argument", `Too many revisions specified: '${words.join("' '")}'`);
  return words[0];
}

function needsMerge({ ui }: Context): (error: unknown) => never {
  return listingConflicts(ui, (path) => `${path}: needs merge`);
}

async function push(
  context: Context,
  args: StashArguments,
  message: ByteString | undefined,
  paths: readonly ByteString[],
): Promise<void> {
  const { library, ui } = context;
  const extra = args.last("include-untracked", "all");
  const untracked = extra && (extra === "all" ? "all" : "unignored");
  const options = {
    message,
    paths,
    untracked,
    keepIndex: args.flag("keep-index"),
    staged: args.flag("staged"),
  } as const;
  const saved = await library.stash(options).catch(needsMerge(context));
  if (args.flag("quiet")) return;
  ui.line(saved ? `Saved working directory and index state ${saved.message}` : "No local changes to save");
}

async function list({ repo, ui }: Context, args: StashArguments): Promise<void> {
  if (args.words.length > 0) throw unsupported("filtering the stash list", "Use git stash list for this.");
  const limit = args.integer("max-count") ?? -1;
  const entries = listStashes(repo).slice(0, limit < 0 ? undefined : limit);
  if (entries.length > 0) await ui.page(repo, "stash");
  await ui.stream(entries.map(({ message }, position) => `stash@{${position}}: ${message}\n`));
}

async function show(context: Context, args: StashArguments): Promise<void> {
  const { repo, ui } = context;
  const untracked =
    args.last("include-untracked", "only-untracked") === "only-untracked"
      ? "only"
      : (args.flag("include-untracked") ?? repo.config.getBoolean("stash.showIncludeUntracked") ?? false);
  const sides = stash.sidesOf(repo, stashWord(args.words), untracked);
  const configured = [
    ...((repo.config.getBoolean("stash.showStat") ?? true) ? (["stat"] as const) : []),
    ...(repo.config.getBoolean("stash.showPatch") ? (["patch"] as const) : []),
  ];
  // As in Git, any diff option sets the settings aside.
  const hasOptions = args.given.some(({ name }) => name in DIFF_OUTPUT_OPTIONS);
  const printer = diffPrinter(context, args, { defaults: hasOptions ? ["patch"] : configured });
  const found = await diff(repo, sides, { renames: configuredRenames(repo, "diff") });
  await ui.page(repo, "stash");
  await ui.stream(printer.format(found));
}

const KEPT = "The stash entry is kept in case you need it again.";

async function apply(context: Context, args: StashArguments, pop: boolean): Promise<number> {
  const { library, ui } = context;
  const index = args.flag("index");
  try {
    const result = await library.applyStash(stashWord(args.words), { pop, index }).catch(needsMerge(context));
    const code = await report(context, result, { index, quiet: args.flag("quiet") });
    if (pop && !result.dropped) ui.line(KEPT);
    return code;
  } catch (error) {
    if (pop && hasCode(error, "local-changes", "unmerged")) ui.line(KEPT);
    throw error;
  }
}

async function report(context: Context, result: Unstashed, { index = false, quiet = false }): Promise<number> {
  const { ui } = context;
  for (const text of result.messages) ui.line(text);
  if (index && result.status === "conflict") ui.note("Index was not unstashed.");
  for (const path of result.blocked) ui.note(`${path} already exists, no checkout`);
  if (result.blocked.length > 0) ui.note("error: could not restore untracked files from stash");
  if (!quiet) await status.handlers[""]?.(context, new Arguments([], [], undefined), {});
  if (!quiet && result.dropped) ui.line(describeDrop(result.dropped));
  return result.status === "done" ? 0 : 1;
}

function describeDrop({ name, id }: StashName): ByteString {
  return `Dropped ${name} (${id})`;
}

async function branch(context: Context, args: StashArguments): Promise<number> {
  const { repo, ui, invocation } = context;
  const [name, ...rest] = args.words;
  if (name === undefined) throw stashError("invalid-argument", "No branch name specified");
  const result = await stash.branch(repo, invocation, name, stashWord(rest)).catch(needsMerge(context));
  for (const change of result.carried) ui.line(`${letterOf(change)}\t${pathStyle(repo)(change.path)}`);
  ui.note(`Switched to a new branch '${name}'`);
  return (await report(context, unstashedOf(result), { index: true })) || result.hookCode;
}

async function drop({ library, ui }: Context, args: StashArguments): Promise<void> {
  const dropped = await library.dropStash(stashWord(args.words));
  if (!args.flag("quiet")) ui.line(describeDrop(dropped));
}

function clear({ repo, invocation }: Context, args: StashArguments): Promise<void> {
  if (args.words.length > 0) throw stashError("invalid-argument", "'stash clear' takes no arguments");
  return stash.clear(repo, invocation);
}

async function create(context: Context, args: StashArguments): Promise<void> {
  const oid = await stash.create(context.repo, context.invocation, args.words.join(" ")).catch(needsMerge(context));
  if (oid) context.ui.line(oid);
}

function store({ repo, invocation }: Context, args: StashArguments): Promise<void> {
  const [revision, extra] = args.words;
  if (revision === undefined || extra !== undefined) {
    throw stashError("invalid-argument", "'stash store' requires one <commit> argument");
  }
  return stash.store(repo, invocation, revision, args.value("message"));
}
