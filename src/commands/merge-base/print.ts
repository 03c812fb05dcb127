import { ReelError } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import { forkPoint } from "../../git/revisions/fork-point.js";
import { graphOf } from "../../git/revisions/graph.js";
import { resolveCommit } from "../../git/revisions/resolve.js";
import { usageError } from "../../spec/parse.js";
import { implement } from "../../terminal/command.js";
import { independentCommits, octopusBases } from "./run.js";
import { spec } from "./spec.js";

const MODES = ["octopus", "independent", "is-ancestor", "fork-point"] as const;

export const command = implement(spec, async ({ repo, ui }, args) => {
  const [mode, rival] = MODES.filter((name) => args.flag(name));
  if (rival) throw usageError(`options '--${mode}' and '--${rival}' cannot be used together`);
  args.exclusive("is-ancestor", "all");
  args.exclusive("independent", "all");
  const show = (found: readonly Oid[]): number => {
    for (const oid of args.flag("all") || mode === "independent" ? found : found.slice(0, 1)) ui.line(oid);
    return found.length > 0 ? 0 : 1;
  };
  if (mode === "fork-point") {
    const [ref, commit = "HEAD", extra] = args.words;
    if (ref === undefined || extra !== undefined) throw usageError("--fork-point takes a ref and at most one commit");
    const point = forkPoint(repo, ref, resolveCommit(repo, commit));
    return show(point ? [point] : []);
  }

  const graph = graphOf(repo);
  const commits = args.words.map((word) => resolveCommit(repo, word));
  if (mode === "octopus") return show(octopusBases(graph, commits));
  if (mode === "independent") return show(independentCommits(graph, commits));
  const [first, second, ...more] = commits;
  if (!first || !second) throw usageError("two commits are needed");
  if (mode !== "is-ancestor") return show(graph.mergeBases(first, second, ...more));
  if (more.length > 0) throw new ReelError("invalid-argument", "--is-ancestor takes exactly two commits");
  return graph.isAncestor(first, second) ? 0 : 1;
});
