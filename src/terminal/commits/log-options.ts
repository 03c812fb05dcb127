// The options that log, show and reflog share.

import type { ByteString } from "../../bytes.js";
import { type LogOptions, REF_SETS } from "../../engine/reading/log/log.js";
import { ReelError, unsupported } from "../../errors.js";
import { parseBoolean } from "../../git/config/config.js";
import { dateFormatter } from "../../git/dates/format.js";
import type { GitRepo } from "../../git/repository.js";
import type { PatternSyntax } from "../../git/text/posix-regex.js";
import type { Arguments } from "../../spec/parse.js";
import { DIFF_EXTRA_OPTIONS, DIFF_OUTPUT_OPTIONS, RENAME_OPTIONS } from "../../spec/shared/diff.js";
import { dateOf } from "../arguments/time.js";
import type { Context } from "../command.js";
import { colorChoice } from "../diff/options.js";
import type { CommitOptions } from "./style.js";

export const LOG_OPTIONS = {
  ...DIFF_OUTPUT_OPTIONS,
  ...DIFF_EXTRA_OPTIONS,
  ...RENAME_OPTIONS,
  "max-count": { short: "n", value: "number", numeric: true, help: "show at most this many commits; also -<number>" },
  skip: { value: "number", help: "leave out this many commits first" },
  all: { help: "start from every ref and HEAD" },
  branches: { help: "start from every branch" },
  tags: { help: "start from every tag" },
  remotes: { help: "start from every remote-tracking branch" },
  "all-recorded": { help: "start from every commit that the log ever recorded, reachable or not" },
  "walk-reflogs": { short: "g", help: "list reflog entries instead of ancestors" },
  grep: { value: "pattern", help: "show commits whose message matches" },
  author: { value: "pattern", help: "show commits whose author matches" },
  committer: { value: "pattern", help: "show commits whose committer matches" },
  "all-match": { help: "require every --grep to match" },
  "invert-grep": { help: "show commits that no --grep matches" },
  "basic-regexp": { help: "read patterns as basic regular expressions (the default)" },
  "extended-regexp": { short: "E", help: "read patterns as extended regular expressions" },
  "fixed-strings": { short: "F", help: "read patterns as plain text" },
  since: { value: "date", aliases: ["after"], help: "show commits made since this time" },
  until: { value: "date", aliases: ["before"], help: "show commits made until this time" },
  "full-history": { help: "with paths, follow every parent of a merge" },
  follow: { help: "follow one file through renames" },
  graph: { help: "draw the lines of history" },
  parents: { help: "show each commit's parents" },
  s: { short: "s", shortOnly: true, aliases: ["quiet"], help: "show no diff" },
  R: { short: "R", shortOnly: true, help: "swap the two sides of each diff" },
  m: { short: "m", shortOnly: true, help: "compare a merge with each parent in turn" },
  c: { short: "c", shortOnly: true, help: "compare a merge with all its parents at once; implies -p" },
  cc: { help: "like -c, without the hunks that were taken from one side" },
  root: { help: "show a first commit's diff (the default)" },
  "decorate-refs": { value: "pattern", help: "decorate with only these refs" },
  "decorate-refs-exclude": { value: "pattern", help: "do not decorate with these refs" },
  "first-parent": { help: "follow only the first parent of a merge" },
  merges: { help: "show only merges; --no-merges leaves them out" },
  "left-right": { help: "mark the sides of A...B with < and >" },
  "left-only": { help: "show only the A side of A...B" },
  "right-only": { help: "show only the B side of A...B" },
  "cherry-pick": { help: "leave out commits whose change both sides of A...B make" },
  "cherry-mark": { help: "mark those commits with =, and the others with +" },
  cherry: { help: "short for --right-only --cherry-mark --no-merges" },
  "topo-order": { help: "show no parent before its children, and keep lines of history together" },
  "date-order": { help: "show no parent before its children, and otherwise go by date" },
  reverse: { help: "show the chosen commits oldest first" },
  oneline: { help: "short for --pretty=oneline --abbrev-commit" },
  pretty: {
    attached: "format",
    aliases: ["format"],
    help: "oneline, short, medium, full, fuller, reference, raw, or placeholders such as '%h %s'",
  },
  date: { value: "mode", help: "relative, local, iso, iso-strict, rfc, short, raw, unix, human or format:..." },
  "relative-date": { help: "short for --date=relative" },
  "abbrev-commit": { help: "shorten each commit's id" },
  decorate: { attached: "short|full|auto|no", help: "show the refs that point at each commit" },
  mailmap: { aliases: ["use-mailmap"], help: "correct names and addresses by .mailmap (the default)" },
  z: { short: "z", shortOnly: true, help: "separate commits with NUL" },
} as const;

/** With those that only `log` itself has. */
export const LOG_COMMAND_OPTIONS = {
  ...LOG_OPTIONS,
  not: { help: "leave out the revisions that follow, and their ancestors, up to the next --not" },
  "no-walk": { attached: "sorted|unsorted", help: "show only the commits named, by date unless unsorted" },
  merge: { help: "during a conflict, show the commits of both sides that touch the files in conflict" },
} as const;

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
