// `ops show` and `ops diff`.

import type { ByteString } from "../../../bytes.js";
import { pathspecOf } from "../../../engine/checkout/select.js";
import { asDiff, contentChanges, isSameChanges, unlessPurged } from "../../../engine/operations/content.js";
import { diffPoints } from "../../../engine/operations/diff.js";
import { showOperation } from "../../../engine/operations/find.js";
import { configuredRenames } from "../../../engine/reading/diff.js";
import { hasCode, ReelError } from "../../../errors.js";
import type { GitRepo } from "../../../git/repository.js";
import type { PathChange, PathFilter } from "../../../git/trees/changes.js";
import { withoutExpired } from "../../../history/keep/expiry.js";
import type { Event } from "../../../history/log/events.js";
import type { Step } from "../../../history/log/records.js";
import { type Arguments, usageError } from "../../../spec/parse.js";
import { DIFF_OUTPUT_OPTIONS } from "../../../spec/shared/diff.js";
import type { Context } from "../../../terminal/command.js";
import { letterOf } from "../../../terminal/diff/changes.js";
import type { DiffOptionName } from "../../../terminal/diff/options.js";
import { diffPrinter } from "../../../terminal/diff/output.js";
import {
  describeEvent,
  describeMove,
  formatOperationHeader,
  formatStepHeader,
  operationAsJson,
} from "../../../terminal/log/operations.js";
import { pathStyle } from "../../../terminal/text/paths.js";

const MARGIN = " ".repeat(13);
const PURGED = `${MARGIN}(the content has been purged)\n`;

function listPaths(repo: GitRepo, event: Event, changes: readonly PathChange[], filter: PathFilter): ByteString {
  const quote = pathStyle(repo);
  const lines = changes.map((change) => `${letterOf(change)} ${quote(change.path)}`);
  if (event.type === "FilesWritten") {
    const carried = event.carried.filter((move) => move.some((path) => filter.matches(path)));
    for (const [from, to] of carried) lines.push(`R ${quote(from)} -> ${quote(to)}`);
  }
  if (event.type === "IndexChanged") {
    const added = event.added.filter(({ path }) => filter.matches(path));
    for (const line of new Set(added.map(({ path, stage }) => `${stage > 0 ? "U" : "flagged"} ${quote(path)}`)))
      lines.push(line);
  }
  return lines.map((line) => `${MARGIN}${line}\n`).join("");
}

export async function show(context: Context, args: Arguments<DiffOptionName | "json">): Promise<void> {
  const { repo, ui } = context;
  const [id, extra] = args.operands;
  const diffFlag = args.given.find(({ name }) => name !== "color" && name in DIFF_OUTPUT_OPTIONS);
  if (args.flag("json") && diffFlag) throw usageError(`'ops show --json' has no option '--${diffFlag.name}'`);
  if (id === undefined || extra !== undefined) throw usageError("ops show takes one operation or step");
  if (args.flag("json") && args.afterDashes?.length) throw usageError("'ops show --json' takes no paths");
  const paint = ui.painter(repo, "ops", args.value("color") ?? args.flag("color"));
  const printer = diffPrinter(context, args, { defaults: diffFlag ? ["patch"] : [] });
  const filter = pathspecOf(repo, args.afterDashes ?? []);
  const { operation, position, isStep } = await showOperation(repo, id);
  const steps = operation.steps.filter(({ step }) => !isStep || step === position.step);
  await ui.page(repo, "ops");
  if (args.flag("json")) return ui.write(operationAsJson({ ...operation, steps }));

  let shown: readonly PathChange[] = [];
  async function* describeStep(step: Step): AsyncGenerator<ByteString> {
    for (const event of step.events) {
      yield `  ${describeEvent(event)}\n`;
      const changes = unlessPurged(() => contentChanges(repo, step, event, filter));
      if (!changes) yield PURGED;
      else if (printer.formats.size === 0) yield listPaths(repo, event, changes, filter);
      else {
        yield listPaths(repo, event, [], filter);
        if (changes.length === 0) continue;
        if (isSameChanges(shown, changes)) yield `${MARGIN}(the same changes as above)\n`;
        else yield* describeContent(changes);
        shown = changes;
      }
    }
  }
  async function* describeContent(changes: readonly PathChange[]): AsyncGenerator<ByteString> {
    try {
      yield "\n";
      yield* printer.format(await asDiff(repo, changes, configuredRenames(repo, "diff")));
      yield "\n";
    } catch (error) {
      if (!hasCode(error, "missing-object")) throw error;
      yield PURGED;
    }
  }
  ui.write(formatOperationHeader(operation, paint));
  for (const step of withoutExpired(repo, steps)) {
    ui.write(formatStepHeader(step, paint));
    await ui.stream(describeStep(step));
  }
}

export async function compare(context: Context, args: Arguments<DiffOptionName>): Promise<void> {
  const { repo, ui } = context;
  const [first, second, extra] = args.operands;
  if (first === undefined || extra !== undefined) throw usageError("ops diff takes one or two operations or steps");
  const paint = ui.painter(repo, "ops", args.value("color") ?? args.flag("color"));
  const printer = diffPrinter(context, args, { defaults: ["patch"] });
  const paths = args.afterDashes ?? [];
  let gap = "";
  const section = async (title: string, pieces: Iterable<ByteString>): Promise<void> => {
    await ui.page(repo, "ops");
    ui.line(gap + paint("yellow", title));
    gap = "\n";
    await ui.stream(pieces);
  };
  try {
    const { refs, index, files, blobs } = await diffPoints(repo, first, second, pathspecOf(repo, paths));
    if (refs.length > 0 && paths.length === 0)
      await section(
        "Refs:",
        refs.map(({ name, from, to }) => `  ${describeMove(name, from, to)}\n`),
      );
    const sections = isSameChanges(index, files) ? { "Index and files:": index } : { "Index:": index, "Files:": files };
    for (const [title, changes] of Object.entries(sections)) {
      const diff = await asDiff(repo, changes, configuredRenames(repo, "diff"), blobs);
      if (printer.differs(diff)) await section(title, printer.format(diff));
    }
  } catch (error) {
    if (!hasCode(error, "missing-object")) throw error;
    throw new ReelError("missing-object", `the content to compare has been purged: ${error.rawMessage}`);
  }
}
