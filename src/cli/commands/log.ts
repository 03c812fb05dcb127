import type { ByteString } from "../../bytes.js";
import { hasCode, ReelError, unsupported } from "../../errors.js";
import { parseBoolean } from "../../git/config/config.js";
import { dateFormatter } from "../../git/dates/format.js";
import { lstat } from "../../git/disk.js";
import type { Repository } from "../../git/repository.js";
import { resolveRange } from "../../git/revisions/range.js";
import { log } from "../../operations/log.js";
import { type Context, defineCommand } from "../command.js";
import { commitFormat, formatLog } from "../format/commit.js";
import { type CommitOptions, CommitStyle } from "../format/commit-style.js";
import type { Arguments } from "../options.js";

const OPTIONS = {
  "max-count": { short: "n", value: "number", numeric: true, help: "show at most this many commits; also -<number>" },
  skip: { value: "number", help: "leave out this many commits first" },
  all: { help: "start from every ref and HEAD" },
  branches: { help: "start from every branch" },
  tags: { help: "start from every tag" },
  remotes: { help: "start from every remote-tracking branch" },
  "first-parent": { help: "follow only the first parent of a merge" },
  merges: { help: "show only merges; --no-merges leaves them out" },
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
  "abbrev-commit": { help: "shorten each commit's id" },
  abbrev: { attached: "digits", help: "shorten ids to no fewer digits" },
  decorate: { attached: "short|full|auto|no", help: "show the refs that point at each commit" },
  color: { attached: "when", help: "always, never or auto" },
  mailmap: { aliases: ["use-mailmap"], help: "correct names and addresses by .mailmap (the default)" },
  z: { short: "z", shortOnly: true, help: "separate commits with NUL" },
} as const;

type LogArguments = Arguments<keyof typeof OPTIONS>;

export const command = defineCommand({
  usage: ["log [<options>] [<revision-range>...]"],
  example: "reel log --oneline -5 main..topic",
  options: OPTIONS,
  async run(context, args): Promise<void> {
    const { repo, ui } = context;
    if (args.afterDashes?.length) throw pathsUnsupported();
    if (!args.afterDashes) for (const word of args.operands) requireRevision(repo, word);
    const chosen = args.last("oneline", "pretty");
    const spec =
      chosen === "oneline" ? chosen : chosen ? (args.value("pretty") ?? "medium") : repo.config.get("format.pretty");
    const format = commitFormat(spec ?? "medium", new CommitStyle(repo, commitOptions(context, args, spec)));
    const order = args.last("topo-order", "date-order");
    const entries = log(repo, {
      revisions: args.operands,
      refSets: (["all", "branches", "tags", "remotes"] as const).filter((set) => args.flag(set)),
      firstParent: args.flag("first-parent"),
      merges: args.flag("merges"),
      order: order && (order === "topo-order" ? "topo" : "date"),
      reverse: args.flag("reverse"),
      skip: args.integer("skip"),
      maxCount: args.integer("max-count"),
    });
    await ui.page(repo, "log");
    await ui.stream(formatLog(entries, format, args.flag("z") ? "\0" : "\n"));
  },
});

function pathsUnsupported(): ReelError {
  return unsupported("limiting the log to paths", "Use git log for this.");
}

/** Without `--`, a word that is no revision may have been meant as a path. */
function requireRevision(repo: Repository, word: ByteString): void {
  try {
    resolveRange(repo, [word]);
  } catch (error) {
    throw hasCode(error, "unknown-revision") && word !== "" && lstat(`${repo.environment.cwd}/${word}`)
      ? pathsUnsupported()
      : error;
  }
}

function commitOptions({ repo, ui }: Context, args: LogArguments, spec: ByteString | undefined): CommitOptions {
  const { config } = repo;
  const date = args.value("date") ?? (spec === "reference" ? undefined : config.get("log.date"));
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
    color: ui.wantsColor(repo, "diff", args.value("color") ?? args.flag("color")),
    date,
    abbreviatesCommit: abbreviation
      ? abbreviation.value !== false
      : spec !== "raw" && config.getBoolean("log.abbrevCommit") === true,
    abbreviationLength: args.flag("abbrev") === false ? 40 : args.integer("abbrev"),
    decorate: isDecorated ? (decorate === "full" ? "full" : "short") : false,
    usesMailmap: args.flag("mailmap") ?? config.getBoolean("log.mailmap") ?? true,
    showsNotes: args.last("oneline", "pretty") === undefined,
  };
}
