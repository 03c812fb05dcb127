// What a worktree's files held in the past: the journal says how they differed from the index, and the log the rest.
import { compareBytes } from "../../bytes.js";
import { hasCode } from "../../errors.js";
import type { RepoPath } from "../../git/paths.js";
import { type PathChange, type PathFilter, treeChanges, treeFiles } from "../../git/trees/changes.js";
import { isSameVersion, Mode } from "../../git/trees/tree.js";
import type { FileContent } from "../../worktree/write/file-plan.js";
import { Redaction } from "../keep/expiry.js";
import type { History } from "../locked-history.js";
import { isBlank, MAIN_WORKTREE } from "../state/worktree-states.js";
import { isWatched } from "../watched/channel.js";
import { type Span, spansOf, type Versions } from "./versions.js";

export interface PastFile {
  /** Null if there was no file, and undefined if its content is no longer kept. */
  readonly content: FileContent | null | undefined;
  /** "older" stands in for a version that was dropped. */
  readonly source: "journal" | "index" | "older";
}

export interface PastFiles {
  /** The paths in the index of that time, and those that the journal has ever named. */
  readonly files: Map<RepoPath, PastFile>;
  /** Whether the journal covers that time. If not, a file may have had edits that nothing knows of. */
  readonly isCovered: boolean;
}

function groupByPath<Item extends { readonly path: RepoPath }>(items: readonly Item[]): Map<RepoPath, Item[]> {
  const groups = new Map<RepoPath, Item[]>();
  for (const item of items) if (!groups.get(item.path)?.push(item)) groups.set(item.path, [item]);
  return groups;
}

function ownSpans(versions: Versions): Span[] {
  return spansOf(versions.list().filter(({ worktree }) => worktree === versions.repo.worktreeName));
}

function fileAt(spans: readonly Span[], time: number, indexed: FileContent | null): PastFile {
  const place = spans.findLastIndex((span) => span.time <= time);
  const isDropped = spans[place]?.content === "dropped";
  const entry = spans[isDropped ? place - 1 : place]?.content ?? "unchanged";
  const content = entry === "unchanged" ? indexed : typeof entry === "string" ? null : entry;
  if (isDropped) return { content: content ?? undefined, source: "older" };
  return { content, source: entry === "unchanged" ? "index" : "journal" };
}

export async function filesAt(
  history: History,
  versions: Versions,
  time: number,
  filter: PathFilter,
): Promise<PastFiles> {
  const { repo, log } = history;
  let indexed = new Map<RepoPath, FileContent>();
  for await (const operation of log.operations()) {
    if (operation.time > time) continue;
    const { state } = await log.stateAt({ operation: operation.id, step: operation.steps.length });
    if (!isBlank(state)) indexed = treeFiles(repo.objects, Redaction.of(repo).state(state).index.tree, filter);
    break;
  }
  const spans = ownSpans(versions);
  const isAfterEnd = !isWatched(repo) && spans.every((span) => span.time < time);
  const journal = groupByPath(isAfterEnd ? [] : spans.filter(({ path }) => filter.matches(path)));
  const files = new Map<RepoPath, PastFile>();
  for (const path of new Set([...indexed.keys(), ...journal.keys()])) {
    const file = fileAt(journal.get(path) ?? [], time, indexed.get(path) ?? null);
    if (file.content?.mode !== Mode.gitlink) files.set(path, file);
  }
  return { files, isCovered: !isAfterEnd && time >= (versions.start ?? Infinity) };
}

export interface ListedVersion extends PathChange {
  readonly time: number;
  readonly after: FileContent | null;
}

/** This worktree's changes to the index, oldest first, each with the earliest time for which `filesAt` counts it. */
async function indexChanges({ repo, log }: History, filter: PathFilter): Promise<ListedVersion[]> {
  const redaction = Redaction.of(repo);
  const changes: ListedVersion[] = [];
  let time = Infinity;
  for await (const operation of log.operations()) {
    time = Math.min(time, operation.time);
    const own = operation.steps.filter(({ worktree = MAIN_WORKTREE }) => worktree === repo.worktreeName);
    for (const event of redaction
      .steps(own)
      .flatMap(({ events }) => events)
      .reverse()) {
      if (event.type !== "IndexChanged") continue;
      try {
        for (const change of treeChanges(repo.objects, event.from, event.to, filter)) changes.push({ ...change, time });
      } catch (error) {
        if (!hasCode(error, "missing-object")) throw error;
      }
    }
  }
  return changes.reverse();
}

/** Each content that the matching files have had, with the one before it, newest first. */
export async function listVersions(history: History, versions: Versions, filter: PathFilter): Promise<ListedVersion[]> {
  const journal = groupByPath(ownSpans(versions).filter(({ path }) => filter.matches(path)));
  const staged = groupByPath(await indexChanges(history, filter));
  const logStart = (await history.log.operation(1))?.time ?? 0;
  const listed: ListedVersion[] = [];
  for (const path of new Set([...journal.keys(), ...staged.keys()])) {
    const [spans, changes] = [journal.get(path) ?? [], staged.get(path) ?? []];
    const moments = [...spans, ...changes].sort((a, b) => a.time - b.time);
    // An edit can be older than the log. It is then compared with the index as the log found it.
    const [first] = changes;
    let before = first && first.time <= logStart && (spans[0]?.time ?? Infinity) <= first.time ? first.after : null;
    let [recent, indexed, isFirst]: [Span[], FileContent | null, boolean] = [[], null, true];
    for (const [place, moment] of moments.entries()) {
      if ("content" in moment) recent = [moment];
      else indexed = moment.after;
      const { time } = moment;
      const { content: after, source } = fileAt(recent, time, indexed);
      if (moments[place + 1]?.time === time || after === undefined || source === "older") continue;
      if (after?.mode === Mode.gitlink || (isSameVersion(before, after) && !(isFirst && after))) continue;
      listed.push({ time, path, before, after });
      [before, isFirst] = [after, false];
    }
  }
  return listed.sort((a, b) => b.time - a.time || compareBytes(a.path, b.path));
}
