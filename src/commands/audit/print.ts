import { posix } from "node:path";
import { implement } from "../../terminal/command.js";
import { plural } from "../../terminal/text/paths.js";
import { spec } from "./spec.js";

export const command = implement(spec, {
  async export({ repo, ui, environment }, args) {
    const { exportLines, exportToFile } = await import("../../audit/export/export.js");
    const [after, output = "-"] = [args.value("after"), args.value("output")];
    if (output === "-") await ui.stream(exportLines(repo, after));
    else await exportToFile(repo, posix.resolve(environment.cwd, output), after, ui.monitor);
  },
  async verify(context, args) {
    const coversClones = args.flag("all-clones") || args.values("clone").length > 0;
    return (await (coversClones ? import("./print/verify-clones.js") : import("./print/verify.js"))).run(context, args);
  },
  async seal({ repo, ui, invocation }, args) {
    const { seal } = await import("../../audit/seals/seal.js");
    const { sequence, hash } = await seal(repo, invocation, args.value("key"));
    ui.line(`Sealed ${plural(sequence, "record")}, up to hash ${hash}`);
  },
  report: async (context, args) => (await import("./print/report.js")).run(context, args),
  push: async (context, args) => (await import("./print/exchange.js")).push(context, args.words[0]),
  fetch: async (context, args) => (await import("./print/exchange.js")).fetch(context, args.words[0]),
});
