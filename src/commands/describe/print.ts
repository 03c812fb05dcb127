import { ReelError } from "../../errors.js";
import type { GitRepo } from "../../git/repository.js";
import { resolveTree } from "../../git/revisions/resolve.js";
import { implement } from "../../terminal/command.js";
import { describer } from "./run.js";
import { spec } from "./spec.js";

async function isDirty(repo: GitRepo): Promise<boolean> {
  const { diff } = await import("../../engine/reading/diff.js");
  const { changes } = await diff(repo, { from: resolveTree(repo, "HEAD"), to: "files" });
  return changes.length > 0;
}

export const command = implement(spec, async ({ repo, ui }, args) => {
  const abbrev = args.flag("abbrev") === false ? 0 : args.integer("abbrev");
  const long = args.flag("long") === true;
  if (long && abbrev === 0)
    throw new ReelError("invalid-argument", "options '--long' and '--abbrev=0' cannot be used together");
  if (args.flag("dirty") && args.words.length > 0) {
    throw new ReelError("invalid-argument", "option '--dirty' and commit-ishes cannot be used together");
  }
  const describe = describer(repo, {
    uses: args.flag("all") ? "all" : args.flag("tags") ? "tags" : "annotated",
    match: args.values("match"),
    exclude: args.values("exclude"),
    candidates: args.last("exact-match", "candidates") === "exact-match" ? 0 : (args.integer("candidates") ?? 10),
    firstParent: args.flag("first-parent") === true,
    abbrev,
    long,
    always: args.flag("always") === true,
  });
  const mark = args.flag("dirty") && (await isDirty(repo)) ? (args.value("dirty") ?? "-dirty") : "";
  for (const revision of args.words.length > 0 ? args.words : ["HEAD"]) ui.line(describe(revision) + mark);
});
