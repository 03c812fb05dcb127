// What the engine's operations return, in the library's own lasting shapes.
import type { FileChange } from "../diff/renames/detect.js";
import { percent } from "../diff/renames/threshold.js";
import type { Signature } from "../git/identity.js";
import { readCommitAsUtf8 } from "../git/objects/commit.js";
import type { Oid } from "../git/objects/object.js";
import type { Repository } from "../git/repository.js";
import type { Outcome as SequenceOutcome } from "../operations/sequencer/run.js";
import type { Status as EngineStatus } from "../operations/status.js";
import type { Travel } from "../operations/undo.js";
import { asText } from "./text.js";
import type { Change, Commit, Outcome, Reversal, Status } from "./types.js";

export function changeOf({ path, before, after, source }: FileChange): Change {
  if (!source) return asText({ kind: before && after ? "modified" : after ? "added" : "deleted", path });
  const kind = source.kind === "rename" ? "renamed" : "copied";
  return asText({ kind, path, from: source.path, similarity: percent(source.score) });
}

export function statusOf({ branch, base, staged, unstaged, conflicts, untracked }: EngineStatus): Status {
  return {
    ...asText({
      branch: branch?.replace(/^refs\/heads\//, "") ?? null,
      conflicts: conflicts.map(({ path }) => path),
      untracked,
    }),
    head: base ?? null,
    staged: staged.map(changeOf),
    unstaged: unstaged.map(changeOf),
  };
}

export function commitOf({ objects }: Repository, id: Oid): Commit {
  const { parents, message, author, committer } = readCommitAsUtf8(objects, id);
  const dated = ({ name, email, when }: Signature): Commit["author"] => ({
    name,
    email,
    time: new Date(when.seconds * 1000),
  });
  return asText({ id, parents, message, author: dated(author), committer: dated(committer) });
}

export function outcomeOf(repo: Repository, status: Outcome["status"]): Outcome {
  const conflicts = status === "conflict" ? asText(repo.readIndex().unmergedPaths()) : [];
  return { status, head: repo.refs.resolve("HEAD") ?? null, conflicts };
}

export function sequenceOutcomeOf(repo: Repository, outcome: SequenceOutcome): Outcome {
  if (outcome.status === "failed") throw outcome.error;
  if (outcome.status === "stopped") return outcomeOf(repo, outcome.reason === "conflict" ? "conflict" : "stopped");
  return outcomeOf(repo, outcome.status === "up-to-date" ? "up-to-date" : "done");
}

export function reversalOf({ operation, restored: { refs, indexPaths, files } }: Travel): Reversal {
  return asText({
    operation: operation.id,
    refs: refs.map(({ name }) => name).sort(),
    indexPaths: indexPaths.toSorted(),
    files: files.toSorted(),
  });
}
