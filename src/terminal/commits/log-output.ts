// Prints commits one after another, each with its diff and its part of the graph.
import type { ByteString } from "../../bytes.js";
import { pathspecOf } from "../../engine/checkout/select.js";
import { configuredRenames, type Diff } from "../../engine/reading/diff.js";
import { combineChanges, HistoryDiffer } from "../../engine/reading/log/diff.js";
import { type LogEntry, type LogOptions, log } from "../../engine/reading/log/log.js";
import { ReelError, unsupported } from "../../errors.js";
import { EMPTY_TREE, type Oid } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import { graphOf } from "../../git/revisions/graph.js";
import { treeOfCommit } from "../../git/revisions/simplify.js";
import type { PathFilter } from "../../git/trees/changes.js";
import type { Context } from "../command.js";
import { renameLimitWarning } from "../diff/changes.js";
import { type DiffExtras, loadDiffExtras, relativePrefix, startingWith } from "../diff/extras.js";
import { type DiffPrinter, diffPrinter } from "../diff/output.js";
import { renameSettings } from "../diff/rename-options.js";
import { type CommitFormat, commitFormat } from "./commit.js";
import { Graph, graphPalette } from "./graph.js";
import { commitOptions, formatSpec, type LogArguments, logOptions } from "./log-options.js";
import { CommitStyle } from "./style.js";

type LogCommand = "log" | "show" | "reflog";

export class LogPrinter {
  readonly style: CommitStyle;
  readonly format: CommitFormat;
  /** Whether anything has been printed that the next commit must be set apart from. */
  hasPrinted = false;
  readonly #choice: LogOptions;
  readonly #graph: Graph | undefined;
  /** Made anew once the code for the rarer options is loaded. */
  #diffs: DiffPrinter;
  #extras: DiffExtras | undefined;
  readonly #differ: HistoryDiffer | undefined;
  readonly #merges: "m" | "c" | "cc" | "first" | undefined;
  /** Whether a commit is left out if its diff is empty. */
  readonly #needsDiff: boolean;
  readonly #showsRoot: boolean;
  readonly #end: string;
  #isLineEnded = true;
  #neededLimit = 0;

  constructor(
    private readonly context: Context,
    private readonly args: LogArguments,
    paths: readonly ByteString[],
    private readonly command: LogCommand,
    /** Takes the place of `paths`. */
    only?: PathFilter,
  ) {
    const { repo, ui } = context;
    args.exclusive("reverse", "graph");
    args.exclusive("walk-reflogs", "graph");
    if (command === "reflog" && args.flag("check")) throw unsupported("reflog --check", "Use 'reel log -g --check'.");
    const spec = formatSpec(repo, args, command === "reflog");
    this.style = new CommitStyle(repo, commitOptions(context, args, spec, command === "reflog"));
    this.format = commitFormat(spec ?? "medium", this.style);
    this.#end = args.flag("z") ? "\0" : "\n";
    if (args.flag("graph")) this.#graph = new Graph(this.style.options.color ? graphPalette(repo) : []);

    const asked = args.last("m", "c", "cc");
    this.#merges =
      args.flag("first-parent") && asked !== "c" && asked !== "cc"
        ? "first"
        : (asked ?? (command === "show" ? "cc" : undefined));
    this.#diffs = this.#diffPrinter();
    const filter = only ?? pathspecOf(repo, paths);
    const followed = this.#followedPath(paths);
    this.#needsDiff = followed !== undefined || args.last("diff-filter", "S", "G") !== undefined;
    this.#showsRoot = args.flag("root") ?? repo.config.getBoolean("log.showRoot") ?? true;
    const renames = renameSettings(args, configuredRenames(repo, "diff"), ui.monitor);
    if (this.#needsDiff || this.#diffs.formats.size > 0)
      this.#differ = new HistoryDiffer(repo, startingWith(relativePrefix(repo, args), filter), renames, followed);
    this.#choice = {
      ...logOptions(repo, args),
      filter: only ?? (paths.length > 0 && followed === undefined ? filter : undefined),
    };
  }

  /** The exit code, for what has been printed so far. */
  get exitCode(): number {
    return this.#diffs.hasFaults ? 2 : 0;
  }

  #diffPrinter(): DiffPrinter {
    const { context, args, command } = this;
    const impliesPatch = command === "show" || this.#merges === "c" || this.#merges === "cc";
    return diffPrinter(context, args, {
      ...this.#extras,
      defaults: impliesPatch ? ["patch"] : [],
      reverse: args.flag("R"),
    });
  }

  #followedPath(paths: readonly ByteString[]): RepoPath | undefined {
    const { repo } = this.context;
    const isAsked = this.args.flag("follow");
    if (!(isAsked ?? (this.command === "log" && repo.config.getBoolean("log.follow")))) return undefined;
    const [item] = pathspecOf(repo, paths).items;
    if (paths.length === 1 && item && !item.isExclude && !item.ignoresCase) return item.path;
    if (isAsked) throw new ReelError("invalid-argument", "--follow requires exactly one plain path");
    return undefined;
  }

  /** Prints the commits that the options choose, from `start`. Returns the exit code. */
  async print(start: LogOptions): Promise<number> {
    const { repo, ui } = this.context;
    if (!this.#extras) {
      this.#extras = await loadDiffExtras(repo, this.args);
      this.#diffs = this.#diffPrinter();
    }
    const options = { ...this.#choice, ...start };
    if (this.args.flag("all-recorded")) {
      const { recordedCommits } = await import("../../engine/reading/log/recorded-commits.js");
      options.tips = await recordedCommits(repo);
    }
    // A commit that is left out for its diff does not count.
    const countsHere = this.#needsDiff && !options.reverse;
    let left = countsHere ? (options.maxCount ?? -1) : -1;
    const entries = log(repo, countsHere ? { ...options, maxCount: undefined } : options);
    await ui.page(repo, this.command);
    for (const entry of entries) {
      if (left === 0) break;
      this.#graph?.advance(entry.oid, entry.shownParents, this.style.mark(entry));
      let isShown = !this.#needsDiff;
      if (this.#differ && (await this.#printWithDiffs(entry, this.#differ))) isShown = true;
      else if (isShown && ui.isTerminal) await ui.stream([this.#heading(entry)]);
      else if (isShown) ui.write(this.#heading(entry));
      if (isShown) left--;
      // Commits that are slow to find are not held back.
      if (isShown && (this.#differ || options.filter)) ui.flush();
    }
    if (this.#neededLimit > 0) repo.environment.warn(renameLimitWarning(this.#neededLimit));
    return this.exitCode;
  }

  #margin(): ByteString {
    return this.#graph?.margin() ?? "";
  }

  #heading(entry: LogEntry, against?: Oid): ByteString {
    const { render, delimiter } = this.format;
    const isPadded = this.#end === "\n" || delimiter === "after";
    const lineEnd = (): ByteString => (this.#isLineEnded && isPadded ? this.#margin() : "") + this.#end;
    const before = this.hasPrinted && delimiter === "between" ? lineEnd() : "";
    const text = render(entry, against);
    this.hasPrinted = true;
    this.#isLineEnded = text.endsWith("\n");
    return before + (this.#graph?.beside(text) ?? text) + (delimiter === "after" ? lineEnd() : "");
  }

  /** False if there was no diff, and so nothing was printed. */
  async #printWithDiffs(entry: LogEntry, differ: HistoryDiffer): Promise<boolean> {
    const { repo, ui } = this.context;
    const { parents } = entry;
    const { formats } = this.#diffs;
    const mode = parents.length > 1 ? this.#merges : "first";
    if (mode === undefined || (parents.length === 0 && !this.#showsRoot)) return false;
    const compare = async (parent: Oid | undefined): Promise<Diff> => {
      const from = parent === undefined ? EMPTY_TREE : treeOfCommit(graphOf(repo), parent);
      const { tree } = entry.commit;
      const diff = await (this.args.flag("R") ? differ.between(tree, from) : differ.between(from, tree));
      this.#neededLimit = Math.max(this.#neededLimit, diff.neededLimit ?? 0);
      return diff;
    };
    const hasGap = formats.size > 0 && this.format.delimiter !== "none";
    if (mode === "c" || mode === "cc") {
      const diffs: Diff[] = [];
      for (const parent of parents) diffs.push(await compare(parent));
      ui.write(this.#heading(entry) + (hasGap ? this.#margin() + this.#end : ""));
      const changes = combineChanges(diffs.map(this.#diffs.select));
      if (diffs[0]) await this.#stream(this.#diffs.formatMerge(diffs[0], changes, mode === "cc", this.#graph?.width));
      return true;
    }
    let isShown = false;
    for (const parent of mode === "m" ? parents : [parents[0]]) {
      const diff = await compare(parent);
      if (this.#diffs.select(diff).changes.length === 0) continue;
      isShown = true;
      ui.write(this.#heading(entry, mode === "m" ? parent : undefined));
      if (hasGap && this.format.name !== "oneline")
        ui.write(`${this.#margin()}${formats.has("stat") && formats.has("patch") ? "---" : ""}\n`);
      await this.#stream(this.#diffs.format(diff, this.#graph?.width));
    }
    return isShown;
  }

  async #stream(pieces: Iterable<ByteString>): Promise<void> {
    for (const piece of pieces) {
      await this.context.ui.stream([
        this.#graph ? piece.replace(/[^\n]+\n?|\n/g, (line) => this.#margin() + line) : piece,
      ]);
    }
  }
}
