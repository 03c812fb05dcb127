import type { ByteString } from "../../bytes.js";
import { pathspecOf } from "../../engine/checkout/select.js";
import { type ListedOperation, listOperations } from "../../engine/operations/list.js";
import { ReelError } from "../../errors.js";
import { Redaction } from "../../history/keep/expiry.js";
import { type Arguments, usageError } from "../../spec/parse.js";
import { DIFF_OUTPUT_OPTIONS } from "../../spec/shared/diff.js";
import { timeOf } from "../../terminal/arguments/time.js";
import { type Context, defineCommand } from "../../terminal/command.js";
import { formatListedOperation } from "../../terminal/log/operation-list.js";
import { operationAsJson } from "../../terminal/log/operations.js";
import { displayWidth } from "../../terminal/text/columns.js";
import { pathStyle } from "../../terminal/text/paths.js";

const FILTERS = {
  "max-count": { short: "n", value: "number", numeric: true, help: "list at most this many" },
  ref: { value: "name", help: "list those that changed this ref, or one below it" },
  path: { value: "pathspec", help: "list those that staged, wrote, committed or took a snapshot of this" },
  actor: { value: "text", help: "list those by someone whose name or address holds this" },
  since: { value: "time", aliases: ["after"], help: "list those from this time on" },
  until: { value: "time", aliases: ["before"], help: "list those up to this time" },
  "all-clones": { help: "list those of every clone that 'reel audit fetch' has gathered too" },
  clone: { value: "name", help: "list those of this clone, given by name or id" },
} as const;

const OPTIONS = {
  ...FILTERS,
  json: { help: "print one JSON object for each operation" },
  ...DIFF_OUTPUT_OPTIONS,
} as const;

export type OpsArguments = Arguments<keyof typeof OPTIONS>;

export const command = defineCommand({
  summary: "List the recorded operations, or show one",
  usage: [
    "ops [-n <number>] [--ref <name>] [--path <pathspec>] [--actor <text>] [--since <time>] [--until <time>] [--json]",
    "ops (--all-clones | --clone <name>) [<filters>] [--json]",
    "ops show [--json | <diff options>] <operation or step> [-- <path>...]",
    "ops diff [<diff options>] <operation or step> [<operation or step>] [-- <path>...]",
  ],
  example: "reel ops --path src/main.c --since yesterday",
  options: OPTIONS,
  async run(context, args) {
    const [subcommand] = args.operands;
    if (subcommand !== undefined && subcommand !== "show" && subcommand !== "diff") {
      const hint = /^\d+(\.\d+)?$/.test(subcommand) ? `Did you mean 'reel ops show ${subcommand}'?` : undefined;
      throw new ReelError("usage", `'${subcommand}' is not a subcommand of ops`, { hint });
    }
    const isJson = subcommand !== "diff" && args.flag("json");
    const fits = (name: string): boolean => {
      if (name === "json") return subcommand !== "diff";
      return name === "color" || (name in FILTERS ? !subcommand : subcommand !== undefined && !isJson);
    };
    const stray = args.given.find(({ name }) => !fits(name));
    if (stray)
      throw usageError(
        `'${["ops", subcommand, isJson && "--json"].filter(Boolean).join(" ")}' has no option '--${stray.name}'`,
      );
    if (subcommand === undefined) return list(context, args);
    const { show, compare } = await import("./print/content.js");
    return (subcommand === "show" ? show : compare)(context, args);
  },
});

function asJson({ operation, clone, rewrite }: ListedOperation): ByteString {
  return operationAsJson(operation, clone && { clone: { id: clone.id, name: clone.name }, afterRewrite: rewrite?.id });
}

async function list({ repo, ui }: Context, args: OpsArguments): Promise<void> {
  const paths = [...args.values("path"), ...(args.afterDashes ?? [])];
  const until = timeOf(repo, args.value("until"));
  const filter = {
    limit: args.integer("max-count"),
    refs: args.values("ref"),
    actors: args.values("actor"),
    paths: paths.length > 0 ? pathspecOf(repo, paths) : undefined,
    since: timeOf(repo, args.value("since")),
    // A time in whole seconds, as the list shows them, takes in all of that second.
    until: until && !/:\d\d\.\d/.test(args.value("until") ?? "") ? new Date(until.getTime() + 999) : until,
  };
  const team =
    args.flag("all-clones") || args.values("clone").length > 0
      ? await (await import("../../audit/team/timeline.js")).listAcrossClones(repo, filter, args.values("clone"))
      : undefined;
  const clones = team?.clones ?? [];
  for (const { name, faults } of clones) for (const fault of faults) ui.note(`warning: ${name}: ${fault}`);
  const operations = team?.operations ?? listOperations(repo, filter);
  const style = {
    paint: ui.painter(repo, "ops", args.value("color") ?? args.flag("color")),
    quote: pathStyle(repo),
    redaction: Redaction.of(repo),
    columns: ui.isTerminal ? ui.terminal.stdout.columns || 80 : undefined,
    cloneWidth: Math.max(0, ...clones.map(({ name }) => displayWidth(name))),
  };
  async function* lines(): AsyncGenerator<ByteString> {
    let idWidth = 0;
    for await (const listed of operations) {
      if (idWidth === 0) await ui.page(repo, "ops");
      const newest = clones.map(({ records }) => records.at(-1)?.content.operation ?? 0);
      idWidth ||= String(Math.max(listed.operation.id, ...newest)).length;
      yield args.flag("json") ? asJson(listed) : formatListedOperation(repo, listed, idWidth, style);
    }
  }
  await ui.stream(lines());
}
