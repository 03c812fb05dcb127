// What `switch` and `checkout` share: from the words given to a target, and the report afterwards.

import { type ByteString, compareBytes } from "../../bytes.js";
import type { SwitchOptions } from "../../engine/api/options.js";
import type { Switched } from "../../engine/api/results.js";
import { comparesFiles, switchHead } from "../../engine/checkout/switch.js";
import { diff } from "../../engine/reading/diff.js";
import { trackingOf } from "../../engine/refs/tracking.js";
import { shortRefName } from "../../git/refs/names.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { resolveTree } from "../../git/revisions/resolve.js";
import { commitsByRef } from "../../git/revisions/tips.js";
import { walk } from "../../git/revisions/walk.js";
import type { PathChange } from "../../git/trees/changes.js";
import type { Context } from "../command.js";
import { commitLine } from "../commits/summary.js";
import { formatChangeList } from "../diff/changes.js";
import { describeTracking } from "../status/tracking.js";
import { pathStyle, plural } from "../text/paths.js";
import { listingConflicts } from "./conflicts.js";

export function targetOf(word: ByteString | undefined): ByteString | undefined {
  return word === "-" ? "@{-1}" : word === "@" ? "HEAD" : word;
}

export async function runSwitch(
  context: Context,
  target: ByteString | undefined,
  options: SwitchOptions,
  isQuiet = false,
): Promise<number> {
  const { repo, ui } = context;
  const switched = await switchHead(context, target, options).catch(
    listingConflicts(ui, (path) => `${path}: needs merge`),
  );
  const { to, branch, upstream, hookStatus } = switched;
  if (isQuiet) return hookStatus;

  if (comparesFiles({ ...options, target }) && !options.force && to.commit) {
    const local = await diff(repo, { from: resolveTree(repo, to.commit), to: "files" });
    const changes = options.merge ? withConflicts(repo, local.changes) : local.changes;
    await ui.stream(
      formatChangeList({ ...local, changes }, { format: "name-status", quote: pathStyle(repo), abbreviate: String }),
    );
  }
  if (upstream && to.ref) ui.line(`branch '${shortRefName(to.ref)}' set up to track '${upstream}'.`);
  for (const line of describeSwitch(repo, switched, target ?? "HEAD", options.detach === true)) ui.note(line);
  const tracking = branch === "created" ? undefined : trackingOf(repo, to.ref ?? undefined);
  if (tracking) ui.write(describeTracking(tracking, repo.config.getBoolean("advice.statusHints") !== false));
  return hookStatus;
}

/** A path in conflict counts as modified, even if its file is the same as in the new commit. */
function withConflicts(repo: GitRepo, changes: readonly PathChange[]): PathChange[] {
  const index = repo.readIndex();
  const listed = new Set(changes.map(({ path }) => path));
  const unlisted = index.unmergedPaths().flatMap((path) => {
    const ours = listed.has(path) ? undefined : index.get(path, 2);
    return ours ? [{ path, before: ours, after: ours }] : [];
  });
  return [...changes, ...unlisted].sort((a, b) => compareBytes(a.path, b.path));
}

function describeSwitch(
  repo: GitRepo,
  { from, to, branch }: Switched,
  target: ByteString,
  isDetachAsked: boolean,
): ByteString[] {
  if (target === "HEAD" && branch === "unchanged" && !isDetachAsked) return [];
  const lines =
    from.ref === null && from.commit && from.commit !== to.commit ? [describeLeaving(repo, from.commit)] : [];
  if (to.ref === null) {
    if (from.ref && !isDetachAsked && repo.config.getBoolean("advice.detachedHead") !== false) {
      lines.push(
        `Note: '${target}' is not a branch, so HEAD is detached. To keep commits made here, run 'reel switch -c <name>'.`,
      );
    }
    return [...lines, `HEAD is now at ${commitLine(repo, to.commit ?? "")}`];
  }
  const stays = from.ref === to.ref;
  const verb = {
    reset: stays ? "Reset branch" : "Switched to and reset branch",
    created: "Switched to a new branch",
    unchanged: stays ? "Already on" : "Switched to branch",
  }[branch];
  return [...lines, `${verb} '${shortRefName(to.ref)}'`];
}

function describeLeaving(repo: GitRepo, commit: ByteString): ByteString {
  const exclude = [...commitsByRef(repo, "refs/").values(), repo.refs.resolve("HEAD") ?? []].flat();
  const stranded = [...walk(graphOf(repo), { include: [commit], exclude })];
  if (stranded.length === 0) return `Previous HEAD position was ${commitLine(repo, commit)}`;
  const listed = stranded
    .slice(0, 4)
    .map(({ oid }) => `  ${commitLine(repo, oid)}\n`)
    .join("");
  return `Warning: you are leaving ${plural(stranded.length, "commit")} behind, on no branch:\n${listed}'reel undo' goes back to them.`;
}
