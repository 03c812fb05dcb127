import type { ByteString } from "../../bytes.js";
import { pathspecOf } from "../../engine/checkout/select.js";
import { type ListedOperation, listOperations } from "../../engine/operations/list.js";
import { ReelError } from "../../errors.js";
import { Redaction } from "../../history/keep/expiry.js";
import type { Arguments } from "../../spec/parse.js";
import { timeOf } from "../../terminal/arguments/time.js";
import { type Context, implement } from "../../terminal/command.js";
import { formatListedOperation } from "../../terminal/log/operation-list.js";
import { operationAsJson } from "../../terminal/log/operations.js";
import { displayWidth } from "../../terminal/text/columns.js";
import { pathStyle } from "../../terminal/text/paths.js";
import { spec } from "./spec.js";

export const command = implement(spec, {
  "": list,
  show: async (context, args) => (await import("./print/content.js")).show(context, args),
  diff: async (context, args) => (await import("./print/content.js")).compare(context, args),
});

function asJson({ operation, clone, rewrite }: ListedOperation): ByteString {
  return operationAsJson(operation, clone && { clone: { id: clone.id, name: clone.name }, afterRewrite: rewrite?.id });
}

async function list({ repo, ui }: Context, args: Arguments<keyof (typeof spec.forms)[""]["options"]>): Promise<void> {
  const [stray] = args.operands;
  if (stray !== undefined) {
    const hint = /^\d+(\.\d+)?$/.test(stray) ? `Did you mean 'reel ops show ${stray}'?` : undefined;
    throw new ReelError("usage", `'${stray}' is not a subcommand of ops`, { hint });
  }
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
