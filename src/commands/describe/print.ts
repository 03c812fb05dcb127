import { ReelError } from "../../errors.js";
import type { GitRepo } from "../../git/repository.js";
import { resolveTree } from "../../git/revisions/resolve.js";
import { defineCommand } from "../../terminal/command.js";
import { describer } from "./run.js";

async function isDirty(repo: GitRepo): Promise<boolean> {
  const { diff } = await import("../../engine/reading/diff.js");
  const { changes } = await diff(repo, { from: resolveTree(repo, "HEAD"), to: "files" });
  return changes.length > 0;
}

export const command = defineCommand({
  summary: "Name a commit after the nearest tag",
  usage: ["describe [<options>] [<commit>...]", "describe [<options>] --dirty[=<mark>]", "describe <blob>"],
  example: "reel describe --tags --always --dirty",
  options: {
    tags: { help: "use any tag, not only annotated ones" },
    all: { help: "use any ref" },
    long: { help: "show the distance and id even for a tagged commit" },
    abbrev: { attached: "n", help: "show at least this many digits of the id; with 0, only the tag" },
    always: { help: "fall back on the id" },
    dirty: { attached: "mark", help: "append this, or -dirty, if tracked files have changed" },
    "exact-match": { help: "accept only a tag on the commit itself" },
    match: { value: "pattern", help: "use only tags that match" },
    exclude: { value: "pattern", help: "do not use tags that match" },
    "first-parent": { help: "follow only the first parent of a merge" },
    candidates: { value: "n", help: "weigh this many of the latest tags, instead of 10" },
  },
  async run({ repo, ui }, args) {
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
  },
});
