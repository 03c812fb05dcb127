import type { ByteString } from "../../bytes.js";
import type { StashOptions, UnstashOptions } from "../../engine/api/options.js";
import type { StashName, Unstashed } from "../../engine/api/results.js";
import { configuredRenames, diff } from "../../engine/reading/diff.js";
import { listStashes, stashError } from "../../engine/stash/list.js";
import { hasCode, ReelError, unsupported } from "../../errors.js";
import type { Form } from "../../spec/command.js";
import type { BareFlagsOf } from "../../spec/options.js";
import { Arguments, type Flags, parseArguments } from "../../spec/parse.js";
import { DIFF_OUTPUT_OPTIONS } from "../../spec/shared/diff.js";
import { LOG_OPTIONS } from "../../spec/shared/log.js";
import { withListedPaths } from "../../terminal/arguments/listed-paths.js";
import { type Context, type Handler, implement } from "../../terminal/command.js";
import { letterOf } from "../../terminal/diff/changes.js";
import { diffPrinter } from "../../terminal/diff/output.js";
import { pathStyle } from "../../terminal/text/paths.js";
import { listingConflicts } from "../../terminal/work/conflicts.js";
import { command as status } from "../status/print.js";
import * as stash from "./run.js";
import { spec } from "./spec.js";

type ArgumentsOf<Name extends keyof typeof spec.forms> = Arguments<BareFlagsOf<(typeof spec.forms)[Name]["options"]>>;

const { handlers } = implement(spec, {
  "": (context, args, options) => push(context, args, { ...options, paths: withListedPaths(context, args).words }),
  push: (context, args, options) => push(context, args, { ...options, paths: withListedPaths(context, args).words }),
  save: (context, args, options) => {
    const { afterDashes } = withListedPaths(context, args);
    const paths = args.flag("pathspec-from-file") ? afterDashes : undefined;
    return push(context, args, { ...options, paths, message: args.words.join(" ") || options.message });
  },
  list,
  show,
  apply,
  pop: (context, args, options) => apply(context, args, { ...options, pop: true }),
  branch,
  drop,
  clear,
  create,
  store,
});

/** As in Git, a word that follows a flag is neither a subcommand nor a path: `stash -q drop` could mean either. Only `-p` implies `push`. */
function withSubcommandFirst([name, handler]: [string, Handler<Form<Flags>>]): [string, Handler<Form<Flags>>] {
  const checked: Handler<Form<Flags>> = (context, args, options) => {
    if (name === "" && args.flag("patch")) return handler(context, args, options);
    const stray = name === "" ? args.operands[0] : name === context.typed[0] ? undefined : name;
    if (stray === undefined) return handler(context, args, options);
    const message = `subcommand wasn't specified; 'push' can't be assumed due to unexpected token '${stray}'`;
    throw new ReelError("invalid-argument", message, { hint: "Put the subcommand first, or '--' before paths." });
  };
  return [name, checked];
}

export const command = { spec, handlers: Object.fromEntries(Object.entries(handlers).map(withSubcommandFirst)) };

function stashWord(words: readonly ByteString[]): ByteString | undefined {
  if (words.length > 1) throw stashError("invalid-argument", `Too many revisions specified: '${words.join("' '")}'`);
  return words[0];
}

function needsMerge({ ui }: Context): (error: unknown) => never {
  return listingConflicts(ui, (path) => `${path}: needs merge`);
}

async function push(context: Context, args: ArgumentsOf<"push">, options: StashOptions): Promise<number | undefined> {
  if (args.flag("quiet") && context.repo.refs.resolve("HEAD") === undefined) return 1;
  const saved = args.flag("patch")
    ? await (await import("./print/hunks.js")).stashHunks(context, options)
    : (await stash.push(context, options).catch(needsMerge(context)))?.message;
  if (!args.flag("quiet"))
    context.ui.line(saved ? `Saved working directory and index state ${saved}` : "No local changes to save");
  return 0;
}

async function list(context: Context, args: ArgumentsOf<"list">): Promise<void> {
  const { repo, ui } = context;
  if (args.words.length > 0) throw unsupported("filtering the stash list", "Use git stash list for this.");
  if (args.given.some(({ name }) => name !== "max-count") && listStashes(repo).length > 0) {
    const { LogPrinter } = await import("../../terminal/commits/log-output.js");
    const all = parseArguments(LOG_OPTIONS, ["--format=%gd: %gs", "--first-parent", ...context.typed.slice(1)]);
    await new LogPrinter(context, all, [], "log").print({ revisions: ["refs/stash"], source: "reflogs" });
    return;
  }
  const limit = args.integer("max-count") ?? -1;
  const entries = listStashes(repo).slice(0, limit < 0 ? undefined : limit);
  if (entries.length > 0) await ui.page(repo, "stash");
  await ui.stream(entries.map(({ message }, position) => `stash@{${position}}: ${message}\n`));
}

async function show(context: Context, args: ArgumentsOf<"show">): Promise<void> {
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

async function apply(context: Context, args: ArgumentsOf<"apply">, { pop, index }: UnstashOptions): Promise<number> {
  const { ui } = context;
  try {
    const result = await stash.apply(context, stashWord(args.words), { pop, index }).catch(needsMerge(context));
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

async function branch(context: Context, args: ArgumentsOf<"branch">): Promise<number> {
  const { repo, ui } = context;
  const [name, ...rest] = args.words;
  if (name === undefined) throw stashError("invalid-argument", "No branch name specified");
  const result = await stash.branch(context, name, stashWord(rest)).catch(needsMerge(context));
  for (const change of result.carried) ui.line(`${letterOf(change)}\t${pathStyle(repo)(change.path)}`);
  ui.note(`Switched to a new branch '${name}'`);
  return (await report(context, result, { index: true })) || result.hookCode;
}

async function drop(context: Context, args: ArgumentsOf<"drop">): Promise<void> {
  const dropped = await stash.drop(context, stashWord(args.words));
  if (!args.flag("quiet")) context.ui.line(describeDrop(dropped));
}

function clear(context: Context, args: ArgumentsOf<"clear">): Promise<void> {
  if (args.words.length > 0) throw stashError("invalid-argument", "'stash clear' takes no arguments");
  return stash.clear(context);
}

async function create(context: Context, args: ArgumentsOf<"create">): Promise<void> {
  const oid = await stash.create(context, args.words.join(" ")).catch(needsMerge(context));
  if (oid) context.ui.line(oid);
}

function store(context: Context, args: ArgumentsOf<"store">, { message }: StashOptions): Promise<void> {
  const [revision, extra] = args.words;
  if (revision === undefined || extra !== undefined) {
    throw stashError("invalid-argument", "'stash store' requires one <commit> argument");
  }
  return stash.store(context, revision, message);
}
