// What `switch` and `checkout` share: from the words given to a target, and the report afterwards.

import type { ByteString } from "../bytes.js";
import { ReelError } from "../errors.js";
import { shortRefName } from "../git/refs/names.js";
import type { Repository } from "../git/repository.js";
import { graphOf } from "../git/revisions/graph.js";
import { resolveTree, tryResolveRevision } from "../git/revisions/resolve.js";
import { commitsByRef } from "../git/revisions/tips.js";
import { walk } from "../git/revisions/walk.js";
import { diff } from "../operations/diff.js";
import { guessRemoteBranch, type Switched, type SwitchOptions, switchTo } from "../operations/switch.js";
import { trackingOf } from "../operations/tracking.js";
import type { Context } from "./command.js";
import { listingConflicts } from "./conflicts.js";
import { formatChangeList } from "./format/changes.js";
import { commitLine } from "./format/commit-summary.js";
import { pathStyle, plural } from "./format/paths.js";
import { describeTracking } from "./format/tracking.js";
import type { Arguments } from "./options.js";

export const SWITCH_OPTIONS = {
  detach: { short: "d", help: "detach HEAD at the commit" },
  orphan: { value: "branch", help: "start a new branch that has no commits" },
  track: { short: "t", help: "make the start point the new branch's upstream; --no-track does not" },
  guess: { help: "take an unknown name for a remote's branch, and create it (the default)" },
  quiet: { short: "q", help: "print nothing" },
} as const;

type SwitchArguments<Name extends string> = Arguments<Name | keyof typeof SWITCH_OPTIONS>;

/** The remote-tracking branch that `word` stands for, if it is not a revision and guessing is allowed. */
export function guessFor<Name extends string>(
  repo: Repository,
  args: SwitchArguments<Name>,
  word: ByteString,
): ByteString | undefined {
  const mayGuess =
    (args.flag("guess") ?? repo.config.getBoolean("checkout.guess") ?? true) && !args.last("detach", "track", "orphan");
  return mayGuess && tryResolveRevision(repo, word) === undefined ? guessRemoteBranch(repo, word) : undefined;
}

export function targetOf(word: ByteString | undefined): ByteString | undefined {
  return word === "-" ? "@{-1}" : word;
}

export async function runSwitch<Name extends string>(
  context: Context,
  args: SwitchArguments<Name>,
  given: SwitchOptions,
): Promise<number> {
  const { repo, ui, invocation } = context;
  const track = args.flag("track");
  let { target, create } = given;
  const guessed = target !== undefined && create === undefined ? guessFor(repo, args, target) : undefined;
  if (guessed) [create, target] = [target, guessed];
  else if (track !== undefined && create === undefined) {
    create = /^(?:refs\/)?(?:remotes\/)?[^/]+\/(.+)$/s.exec(target ?? "")?.[1];
    if (create === undefined)
      throw new ReelError("invalid-argument", "missing branch name", { hint: "Name the branch to create." });
  }
  const options = { ...given, target, create, track };
  const switched = await switchTo(repo, invocation, options).catch(
    listingConflicts(ui, (path) => `${path}: needs merge`),
  );
  if (args.flag("quiet")) return switched.hookCode;

  if (switched.hasComparedFiles && !given.force && switched.to.commit) {
    const local = await diff(repo, { from: resolveTree(repo, switched.to.commit), to: "files" });
    await ui.stream(formatChangeList(local, { format: "name-status", quote: pathStyle(repo), abbreviate: String }));
  }
  if (switched.upstream) ui.line(`branch '${create}' set up to track '${switched.upstream}'.`);
  for (const line of describeSwitch(repo, switched, options)) ui.note(line);
  const tracking = create === undefined || switched.wasReset ? trackingOf(repo, switched.to.branch) : undefined;
  if (tracking) ui.write(describeTracking(tracking, repo.config.getBoolean("advice.statusHints") !== false));
  return switched.hookCode;
}

function describeSwitch(
  repo: Repository,
  { from, to, wasReset }: Switched,
  { target = "HEAD", create, detach }: SwitchOptions,
): ByteString[] {
  if (target === "HEAD" && create === undefined && detach !== true) return [];
  const lines =
    from.branch === undefined && from.commit && from.commit !== to.commit ? [describeLeaving(repo, from.commit)] : [];
  if (to.branch === undefined) {
    if (from.branch && detach !== true && repo.config.getBoolean("advice.detachedHead") !== false) {
      lines.push(
        `Note: '${target}' is not a branch, so HEAD is detached. To keep commits made here, run 'reel switch -c <name>'.`,
      );
    }
    return [...lines, `HEAD is now at ${commitLine(repo, to.commit ?? "")}`];
  }
  const stays = from.branch === to.branch;
  const verb = wasReset
    ? stays
      ? "Reset branch"
      : "Switched to and reset branch"
    : create !== undefined
      ? "Switched to a new branch"
      : stays
        ? "Already on"
        : "Switched to branch";
  return [...lines, `${verb} '${shortRefName(to.branch)}'`];
}

function describeLeaving(repo: Repository, commit: ByteString): ByteString {
  const exclude = [...commitsByRef(repo, "refs/").values(), repo.refs.resolve("HEAD") ?? []].flat();
  const stranded = [...walk(graphOf(repo), { include: [commit], exclude })];
  if (stranded.length === 0) return `Previous HEAD position was ${commitLine(repo, commit)}`;
  const listed = stranded
    .slice(0, 4)
    .map(({ oid }) => `  ${commitLine(repo, oid)}\n`)
    .join("");
  return `Warning: you are leaving ${plural(stranded.length, "commit")} behind, on no branch:\n${listed}'reel undo' goes back to them.`;
}
