import type { ByteString } from "../../bytes.js";
import { hasCode } from "../../errors.js";
import type { Repository } from "../../git/repository.js";
import type { Event } from "../../history/events.js";
import { changesIn, listOperations, showOperation } from "../../operations/ops.js";
import { type Context, defineCommand } from "../command.js";
import { letterOf } from "../format/changes.js";
import {
  describeEvent,
  formatOperationHeader,
  formatOperationLine,
  formatStepHeader,
  operationAsJson,
} from "../format/operations.js";
import { pathStyle } from "../format/paths.js";
import { usageError } from "../options.js";
import type { Paint } from "../ui.js";

export const command = defineCommand({
  usage: ["ops [-n <number>] [--json]", "ops show [--json] <operation or step>"],
  example: "reel ops -n 10",
  options: {
    "max-count": { short: "n", value: "number", numeric: true, help: "list at most this many" },
    json: { help: "print one JSON object for each operation" },
    color: { attached: "when", help: "always, never or auto" },
  },
  async run(context, args) {
    const { repo, ui } = context;
    const [subcommand, id, extra] = args.words;
    const paint = ui.painter(repo, "ops", args.value("color") ?? args.flag("color"));
    const isJson = args.flag("json") ?? false;
    if (subcommand === undefined) return list(context, args.integer("max-count"), isJson, paint);
    if (subcommand !== "show") throw usageError(`'${subcommand}' is not a subcommand of ops`);
    if (id === undefined || extra !== undefined || args.flag("max-count"))
      throw usageError("ops show takes one operation or step");

    const { operation, position, isStep } = await showOperation(repo, id);
    const steps = operation.steps.filter(({ step }) => !isStep || step === position.step);
    await ui.page(repo, "ops");
    if (isJson) return ui.write(operationAsJson({ ...operation, steps }));
    ui.write(formatOperationHeader(operation, paint));
    for (const step of steps) {
      ui.write(formatStepHeader(step, paint));
      for (const event of step.events) ui.write(`  ${describeEvent(event)}\n${listPaths(repo, event)}`);
    }
  },
});

async function list({ repo, ui }: Context, limit: number | undefined, isJson: boolean, paint: Paint): Promise<void> {
  async function* lines(): AsyncGenerator<ByteString> {
    let idWidth = 0;
    for await (const operation of listOperations(repo, limit)) {
      if (idWidth === 0) await ui.page(repo, "ops");
      idWidth ||= String(operation.id).length;
      yield isJson ? operationAsJson(operation) : formatOperationLine(operation, idWidth, paint);
    }
  }
  await ui.stream(lines());
}

function listPaths(repo: Repository, event: Event): ByteString {
  const quote = pathStyle(repo);
  try {
    const lines = changesIn(repo, event).map((change) => `${letterOf(change)} ${quote(change.path)}`);
    if (event.type === "FilesWritten")
      lines.push(...event.carried.map(([from, to]) => `R ${quote(from)} -> ${quote(to)}`));
    if (event.type === "IndexChanged")
      lines.push(...new Set(event.added.map(({ path, stage }) => `${stage > 0 ? "U" : "flagged"} ${quote(path)}`)));
    return lines.map((line) => `             ${line}\n`).join("");
  } catch (error) {
    if (hasCode(error, "missing-object")) return "             (the content has been purged)\n";
    throw error;
  }
}
