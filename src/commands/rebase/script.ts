// Chooses the commits to rebase, and writes the todo list for them.

import type { ByteString } from "../../bytes.js";
import { findSameChanges, type TreePair } from "../../diff/same-change.js";
import { commentCharOf } from "../../engine/commit/message.js";
import type { TodoLine } from "../../engine/sequencer/todo.js";
import { readCommitAsUtf8, subjectOf, treeOfCommit } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { type CommitNode, graphOf } from "../../git/revisions/graph.js";
import { walk } from "../../git/revisions/walk.js";
import { scriptWithMerges, type Topology } from "./script-merges.js";

interface ScriptOptions {
  readonly head: Oid;
  /** Commits that this one has are not rebased. */
  readonly upstream: Oid;
  /** Nor are those that this one has. */
  readonly forkPoint: Oid | undefined;
  /** Replay even the commits whose change `upstream` has already. */
  readonly reapply: boolean;
  readonly keepEmpty: boolean;
  /** Set to recreate merges instead of flattening them. */
  readonly topology: Topology | undefined;
}

export function makeScript(repo: GitRepo, options: ScriptOptions): { lines: TodoLine[]; alreadyUpstream: Oid[] } {
  const { head, upstream, forkPoint, topology } = options;
  const graph = graphOf(repo);
  const commits = [
    ...walk(graph, { include: [head], exclude: [upstream, forkPoint ?? upstream], order: "topo", reverse: true }),
  ];
  const changesOf = (nodes: Iterable<CommitNode>): (TreePair & { oid: Oid })[] =>
    [...nodes].flatMap(({ oid, parents }) =>
      parents.length > 1
        ? []
        : [{ oid, before: treeOfCommit(repo.objects, parents[0]), after: treeOfCommit(repo.objects, oid) }],
    );
  const ours = changesOf(commits);
  const theirs =
    options.reapply || ours.length === 0
      ? []
      : changesOf(walk(graph, { include: [upstream], exclude: [head, forkPoint ?? head] }));
  const duplicates = findSameChanges(
    repo.objects,
    ours.filter(({ before, after }) => before !== after),
    theirs,
  );

  const picks = new Map<Oid, TodoLine>();
  for (const change of ours) {
    const isEmpty = change.before === change.after;
    if (duplicates.has(change) || (isEmpty && !options.keepEmpty)) continue;
    picks.set(change.oid, {
      command: "pick",
      commit: change.oid,
      text: subjectLine(repo, change.oid) + (isEmpty ? ` ${commentCharOf(repo)} empty` : ""),
    });
  }
  const [base] = graph.mergeBases(upstream, head);
  return {
    lines: topology
      ? scriptWithMerges(repo, { commits, picks, base, ...topology, subjectOf: (oid) => subjectLine(repo, oid) })
      : [...picks.values()],
    alreadyUpstream: ours.filter((change) => duplicates.has(change)).map(({ oid }) => oid),
  };
}

function subjectLine(repo: GitRepo, commit: Oid): ByteString {
  return subjectOf(readCommitAsUtf8(repo.objects, commit).message);
}
