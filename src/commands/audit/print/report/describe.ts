// Turns records into what the report shows.

import type { BranchMove, Excerpt, MoveKind, ReportOperation, ReportStep } from "../../../../audit/report/model.js";
import type { ByteString } from "../../../../bytes.js";
import { changesIn } from "../../../../engine/operations/find.js";
import { pushesOf, rewritesBehind } from "../../../../engine/operations/pushes.js";
import { unlessFailing } from "../../../../errors.js";
import { isOid } from "../../../../git/objects/object.js";
import { shortRefName } from "../../../../git/refs/names.js";
import type { GitRepo } from "../../../../git/repository.js";
import { graphOf } from "../../../../git/revisions/graph.js";
import type { Event, RefMoved } from "../../../../history/log/events.js";
import type { Operation, Step } from "../../../../history/log/records.js";
import { letterOf } from "../../../../terminal/diff/changes.js";
import { describeCommand, describeEvent } from "../../../../terminal/log/operations.js";

const UNREADABLE = ["missing-object", "corrupt-object"] as const;

const MAX_ITEMS = 200;
const MAX_TITLE_LENGTH = 1000;
const REVERSING_COMMANDS = ["undo", "redo", "rewind"];
const BRANCH = /^refs\/(heads|remotes)\//;
const ON_BRANCH = "ref: refs/heads/";

export function excerptOf(items: readonly ByteString[]): Excerpt {
  return { items: items.slice(0, MAX_ITEMS), omitted: Math.max(0, items.length - MAX_ITEMS) };
}

/** The operations of one log, which come oldest first. */
export function describeOperations(
  repo: GitRepo,
  operations: readonly Operation[],
  clone?: ByteString,
): ReportOperation[] {
  let branch: ByteString | null = null;
  const rewrites = rewritesBehind(repo, operations);
  return operations.map((operation) => {
    const { id, origin, command, actor, time, steps } = operation;
    for (const event of steps.flatMap(({ events }) => events)) {
      if (event.type === "HeadSwitched" && event.to?.startsWith(ON_BRANCH)) branch = event.to.slice(ON_BRANCH.length);
    }
    const rewrite = rewrites.get(operation);
    return {
      id,
      clone,
      origin,
      command,
      title: describeCommand(operation, MAX_TITLE_LENGTH),
      actor: actor.name,
      email: actor.email,
      time,
      branch,
      reversal: origin === "reel" && REVERSING_COMMANDS.includes(command) ? steps.at(-1)?.label : undefined,
      after: rewrite && `${rewrite.id} (${describeCommand(rewrite)})`,
      steps: steps.map((step) => describeStep(repo, step)),
    };
  });
}

function describeStep(repo: GitRepo, { label, events }: Step): ReportStep {
  const paths = events.map((event) => unlessFailing(UNREADABLE, () => pathsIn(repo, event)));
  const pushes = pushesOf(repo, { label, events }).flatMap(({ updates }) =>
    updates.map(({ ref, isForced }) => ({ branch: shortRefName(ref), isForced })),
  );
  return {
    label,
    ...(pushes.length > 0 && { pushes }),
    moves: events.flatMap((event) => (event.type === "RefMoved" ? branchMoves(repo, event) : [])),
    events: excerptOf(events.map(describeEvent)),
    paths: excerptOf([...new Set(paths.flatMap((found) => found ?? []))]),
    ...(paths.includes(undefined) && { isPurged: true }),
  };
}

function pathsIn(repo: GitRepo, event: Event): ByteString[] {
  const conflicts = event.type === "IndexChanged" ? event.added.filter(({ stage }) => stage > 0) : [];
  const carried = event.type === "FilesWritten" ? event.carried : [];
  return [
    ...conflicts.map(({ path }) => `U ${path}`),
    ...changesIn(repo, event).map((change) => `${letterOf(change)} ${change.path}`),
    ...carried.map(([from, to]) => `R ${from} -> ${to}`),
  ];
}

function branchMoves(repo: GitRepo, event: RefMoved): BranchMove[] {
  const isSymbolic = [event.from, event.to].some((value) => value !== null && !isOid(value));
  return BRANCH.test(event.ref) && !isSymbolic ? [{ branch: shortRefName(event.ref), kind: kindOf(repo, event) }] : [];
}

function kindOf(repo: GitRepo, { from, to }: RefMoved): MoveKind {
  if (to === null) return "deleted";
  if (from === null) return "created";
  const graph = graphOf(repo);
  const isForward = unlessFailing(
    UNREADABLE,
    () => graph.node(to).parents.includes(from) || graph.isAncestor(from, to),
  );
  return isForward === undefined ? "unknown" : isForward ? "advanced" : "rewritten";
}
