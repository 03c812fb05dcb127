// Reads the flags that log, show and reflog share.

import type { ByteString } from "../../bytes.js";
import { type LogOptions, REF_SETS } from "../../engine/reading/log/log.js";
import { ReelError, unsupported } from "../../errors.js";
import { parseBoolean } from "../../git/config/config.js";
import { dateFormatter } from "../../git/dates/format.js";
import type { GitRepo } from "../../git/repository.js";
import type { PatternSyntax } from "../../git/text/posix-regex.js";
import type { Arguments } from "../../spec/parse.js";
import type { LOG_COMMAND_OPTIONS } from "../../spec/shared/log.js";
import { dateOf } from "../arguments/time.js";
import type { Context } from "../command.js";
import { colorChoice } from "../diff/options.js";
import type { CommitOptions } from "./style.js";

export type LogArguments = Arguments<keyof typeof LOG_COMMAND_OPTIONS>;

export function logOptions(repo: GitRepo, args: LogArguments): LogOptions {
  args.exclusive("cherry-pick", "cherry-mark");
  args.exclusive("cherry-pick", "cherry");
  args.exclusive("left-only", "right-only");
  args.exclusive("left-only", "cherry");
  const order = args.last("topo-order", "date-order") ?? (args.flag("graph") ? "topo-order" : undefined);
  const seconds = (name: "since" | "until"): number | undefined => {
    const time = dateOf(repo, args.value(name));
    return time && time.getTime() / 1000;
  };
  return {
    refSets: REF_SETS.filter((set) => args.flag(set)),
    source: args.flag("walk-reflogs") ? "reflogs" : undefined,
    firstParent: args.flag("first-parent"),
    merges: args.flag("cherry") ? false : args.flag("merges"),
    side: args.flag("left-only") ? "left" : args.last("right-only", "cherry") && "right",
    onBothSides: args.flag("cherry-pick") ? "omit" : args.last("cherry-mark", "cherry") && "mark",
    order: order && (order === "topo-order" ? "topo" : "date"),
    reverse: args.flag("reverse"),
    skip: args.integer("skip"),
    maxCount: args.integer("max-count"),
    since: seconds("since"),
    until: seconds("until"),
    fullHistory: args.flag("full-history"),
    ancestry: args.flag("graph") ? "graph" : args.flag("parents") ? "parents" : undefined,
    search: args.last("grep", "author", "committer") && {
      messages: args.values("grep"),
      authors: args.values("author"),
      committers: args.values("committer"),
      syntax: patternSyntax(repo, args),
      ignoreCase: args.flag("regexp-ignore-case"),
      allMatch: args.flag("all-match"),
      invert: args.flag("invert-grep"),
      usesMailmap: usesMailmap(repo, args),
      searchesNotes: args.last("oneline", "pretty") === undefined,
    },
  };
}

function patternSyntax({ config }: GitRepo, args: LogArguments): PatternSyntax {
  const name =
    args.last("basic-regexp", "extended-regexp", "fixed-strings")?.split("-")[0] ?? config.get("grep.patternType");
  if (name === "perl") throw unsupported("grep.patternType=perl", "Pass -E, -F or --basic-regexp.");
  if (name === "basic" || name === "extended" || name === "fixed") return name;
  return config.getBoolean("grep.extendedRegexp") ? "extended" : "basic";
}

function usesMailmap({ config }: GitRepo, args: LogArguments): boolean {
  return args.flag("mailmap") ?? config.getBoolean("log.mailmap") ?? true;
}

export function formatSpec({ config }: GitRepo, args: LogArguments, isReflog: boolean): ByteString | undefined {
  const chosen = args.last("oneline", "pretty");
  if (chosen === "pretty") return args.value("pretty") ?? "medium";
  return chosen || isReflog ? "oneline" : config.get("format.pretty");
}

export function commitOptions(
  { repo, ui }: Context,
  args: LogArguments,
  spec: ByteString | undefined,
  isReflog: boolean,
): CommitOptions {
  const { config } = repo;
  const asked = args.last("date", "relative-date") === "relative-date" ? "relative" : args.value("date");
  const date = asked ?? (spec === "reference" ? undefined : config.get("log.date"));
  // A bad mode is an error even where the format shows no date.
  if (date !== undefined) dateFormatter(date);
  // The raw format is for programs, so the user's taste in settings does not reach it.
  const taste = (name: string): ByteString | undefined => (spec === "raw" ? "false" : config.get(name));
  const decorate = args.value("decorate") ?? args.flag("decorate")?.toString() ?? taste("log.decorate") ?? "auto";
  const isDecorated =
    decorate === "auto" ? ui.isTerminal : ["short", "full"].includes(decorate) || parseBoolean(decorate);
  if (isDecorated === undefined && args.flag("decorate"))
    throw new ReelError("invalid-argument", `invalid --decorate option: ${decorate}`);
  const abbreviation = args.given.findLast(({ name }) => name === "abbrev-commit" || name === "oneline");
  return {
    color: ui.wantsColor(repo, "diff", colorChoice(args)),
    date,
    abbreviatesCommit: abbreviation
      ? abbreviation.value !== false
      : isReflog || (spec !== "raw" && config.getBoolean("log.abbrevCommit") === true),
    abbreviationLength: args.flag("abbrev") === false ? 40 : args.integer("abbrev"),
    decorate: isDecorated ? (decorate === "full" ? "full" : "short") : false,
    usesMailmap: usesMailmap(repo, args),
    showsParents: args.flag("parents"),
    datesReflog: asked !== undefined,
    marks: args.flag("left-right") ? "sides" : args.last("cherry-mark", "cherry") && "cherries",
    hasGraph: args.flag("graph"),
    decoratedRefs: {
      include: args.values("decorate-refs"),
      exclude: args.values("decorate-refs-exclude"),
      excludeByDefault: config.getAll("log.excludeDecoration"),
    },
    showsNotes: !isReflog && args.last("oneline", "pretty") === undefined,
  };
}
