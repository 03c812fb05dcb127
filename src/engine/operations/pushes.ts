// The pushes in a log, and what led to the forced ones.
import type { ByteString } from "../../bytes.js";
import { isOid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import type { Pushed } from "../../history/log/events.js";
import type { Operation, Step } from "../../history/log/records.js";
import { pushesIn } from "../../history/reverse/reversal.js";
import { unlessPurged } from "./content.js";

const REWRITING_COMMANDS = ["rebase", "reset", "undo", "redo", "rewind"];
const REWRITING_REFLOG = /\t(?:commit \(amend\)|(?:pull|rebase)[^:]*\(finish\)|reset): /;

/** A push by git counts as forced if the commits are here to show it. */
export function pushesOf(repo: GitRepo, step: Step): Pushed[] {
  const isCommit = (value: ByteString | null): value is ByteString =>
    value !== null && isOid(value) && repo.objects.header(value)?.type === "commit";
  return pushesIn(repo, step).map((push) => {
    if (step.events.includes(push)) return push;
    const updates = push.updates.map(({ ref, from, to }) => ({
      // Another clone may have remotes that the settings here do not name.
      ref: ref.replace(/^refs\/remotes\/[^/]+\//, "refs/heads/"),
      from,
      to,
      isForced: isCommit(from) && isCommit(to) && unlessPurged(() => graphOf(repo).isAncestor(from, to)) === false,
    }));
    return { ...push, updates };
  });
}

/** For each operation that forced a push, the last one before it that rewrote the branch which it pushed. */
export function rewritesBehind(repo: GitRepo, operations: readonly Operation[]): Map<Operation, Operation> {
  const found = new Map<Operation, Operation>();
  const branches = new Map<ByteString, { tip: ByteString | null; rewrite: Operation | undefined }>();
  for (const operation of operations) {
    const events = operation.steps.flatMap((step) => step.events);
    const isRewrite =
      REWRITING_COMMANDS.includes(operation.command) ||
      events.some((event) => event.type === "ReflogAppended" && REWRITING_REFLOG.test(event.line));
    for (const event of events) {
      if (event.type !== "RefMoved" || !event.ref.startsWith("refs/heads/")) continue;
      branches.set(event.ref, { tip: event.to, rewrite: isRewrite ? operation : branches.get(event.ref)?.rewrite });
    }
    const updates = operation.steps.flatMap((step) => pushesOf(repo, step)).flatMap((push) => push.updates);
    for (const { ref, to, isForced } of updates) {
      const source = [branches.get(ref), ...branches.values()].find((branch) => branch?.tip === to);
      if (isForced && source?.rewrite) found.set(operation, source.rewrite);
      if (source) source.rewrite = undefined;
    }
  }
  return found;
}
