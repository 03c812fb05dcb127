// The lines of `reel ops`.

import type { ByteString } from "../../bytes.js";
import { unlessPurged } from "../../engine/operations/content.js";
import { type ListedOperation, unlessMisnamed } from "../../engine/operations/list.js";
import { pushesOf } from "../../engine/operations/pushes.js";
import type { Oid } from "../../git/objects/object.js";
import { EMPTY_TREE } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import type { RefValue } from "../../git/refs/store.js";
import type { GitRepo } from "../../git/repository.js";
import { treeChanges } from "../../git/trees/changes.js";
import type { Redaction } from "../../history/keep/expiry.js";
import type { Event } from "../../history/log/events.js";
import { isAuditRef } from "../../history/state/audit-refs.js";
import { stashesDroppedBy } from "../../history/state/stashes.js";
import { displayWidth, elide, wrap } from "../text/columns.js";
import { type PathStyle, plural } from "../text/paths.js";
import type { Paint } from "../ui.js";
import { describeCommand, describeMove, describePush, formatTime, oneLine, printable, someOf } from "./operations.js";

/** Trees are read no further than this, so that a line for a huge checkout costs little. */
const MAX_COUNTED = 100;
const ACTOR_COLUMNS = 12;

export interface ListStyle {
  readonly paint: Paint;
  readonly quote: PathStyle;
  readonly redaction: Redaction;
  /** The width of the terminal. Without one, each operation is a single line. */
  readonly columns: number | undefined;
  /** In a list of several clones, the width of the longest name. */
  readonly cloneWidth?: number;
}

function treePairs(event: Event): [Oid, Oid][] {
  if (event.type === "IndexChanged") return [[event.from, event.to]];
  const trees =
    event.type === "FilesWritten"
      ? [event.from.tree, event.from.raw, event.to.tree, event.to.raw]
      : event.type === "FilesSeen"
        ? [event.raw, event.missing]
        : [];
  return trees.map((tree) => [EMPTY_TREE, tree]);
}

/** Undefined without such events. */
function describePaths(
  { objects }: GitRepo,
  events: readonly Event[],
  quote: PathStyle,
  absence: ByteString,
): ByteString | undefined {
  if (events.length === 0) return undefined;
  const paths = new Set<RepoPath>(
    events.flatMap((event) => (event.type === "IndexChanged" ? event.added.map(({ path }) => path) : [])),
  );
  const hasRoom = (): boolean => paths.size < MAX_COUNTED;
  const collector = {
    matches: (path: RepoPath): boolean => hasRoom() && paths.add(path).size > 0,
    mayMatchInside: hasRoom,
  };
  const read = unlessPurged(() =>
    events.flatMap(treePairs).map(([from, to]) => treeChanges(objects, from, to, collector)),
  );
  if (!read) return absence;
  const names = [...paths].sort().map(quote);
  return hasRoom() ? someOf(names) || "no paths" : `${MAX_COUNTED} paths or more`;
}

/** What an operation changed, all in all. */
function summarize(
  repo: GitRepo,
  { operation: { steps }, clone, rewrite }: ListedOperation,
  { quote, redaction }: ListStyle,
): ByteString {
  const events = redaction.steps(steps).flatMap((step) => step.events);
  const moves = new Map<ByteString, { from: RefValue | null; to: RefValue | null }>();
  for (const event of events) {
    if (event.type !== "RefMoved" && event.type !== "HeadSwitched") continue;
    const name = event.type === "RefMoved" ? event.ref : "HEAD";
    moves.set(name, { from: (moves.get(name) ?? event).from, to: event.to });
  }
  const pushes = steps.flatMap((step) => pushesOf(repo, step));
  const isImplied = (name: ByteString): boolean =>
    isAuditRef(name) || (pushes.length > 0 && name.startsWith("refs/remotes/"));
  const moved = [...moves]
    .filter(([name, { from, to }]) => from !== to && !isImplied(name))
    .map(([name, { from, to }]) => describeMove(name, from, to));
  const [index, files, seen] = ["IndexChanged", "FilesWritten", "FilesSeen"].map((type) =>
    describePaths(
      repo,
      events.filter((event) => event.type === type),
      quote,
      clone?.isOwn === false ? "not here" : "purged",
    ),
  );
  const dropped = stashesDroppedBy(events).map(({ to }) => to.slice(0, 7));
  const lastIndex = events.findLast((event) => event.type === "IndexChanged");
  return [
    ...pushes.map((push) => `pushed ${describePush(push)}`),
    rewrite && `after ${rewrite.id} (${describeCommand(rewrite)})`,
    someOf(moved),
    dropped.length > 0 && `out of the stash list: ${someOf(dropped)}`,
    [...moves.keys()].some(isAuditRef) && "audit records",
    lastIndex?.added.some(({ stage }) => stage > 0) && "conflicts",
    ...(index === files
      ? [index && `index and files: ${index}`]
      : [index && `index: ${index}`, files && `files: ${files}`]),
    seen && `snapshot: ${seen}`,
    events.some(({ type }) => type === "ConfigChanged") && "settings",
    events.some(({ type }) => type === "ContentExpired") && "content released",
    steps.length > 1 && plural(steps.length, "step"),
  ]
    .filter(Boolean)
    .join("; ");
}

function describeAction({ operation, target }: ListedOperation): ByteString {
  const { origin, command, args, steps } = operation;
  // The message came from an editor, so only the step's label has it.
  if (origin === "reel" && command === "commit" && args.length === 0) return oneLine(steps.at(-1)?.label ?? command);
  if (!target) return describeCommand(operation);
  const verb = command === "rewind" ? "rewind to" : command;
  return `${verb} ${target.name} (${describeCommand(target.operation)})`;
}

function fit(text: ByteString, columns: number): ByteString {
  return displayWidth(text) <= columns ? text : elide(text, Math.max(columns - 2, 0), Infinity);
}

export function formatListedOperation(
  repo: GitRepo,
  listed: ListedOperation,
  idWidth: number,
  style: ListStyle,
): ByteString {
  const { paint, columns, cloneWidth = 0 } = style;
  const { operation, undone, clone } = listed;
  const { id, actor, origin, time } = operation;
  const describe = (): ByteString => (origin === "baseline" ? "" : printable(summarize(repo, listed, style)));
  const summary = clone?.isOwn === false ? (unlessMisnamed(describe) ?? "names unreadable objects") : describe();
  const isForced = operation.steps.some((step) =>
    pushesOf(repo, step).some(({ updates }) => updates.some((update) => update.isForced)),
  );
  const name = printable(oneLine(actor.name));
  const place = clone
    ? `${paint("magenta", clone.name)}${" ".repeat(Math.max(cloneWidth - displayWidth(clone.name), 0))}  `
    : "";
  const action = [
    undone && paint("red", undone === "whole" ? "(undone)" : "(partly undone)"),
    operation.steps[0]?.worktree && paint("cyan", `(in ${oneLine(operation.steps[0].worktree)})`),
    origin === "observed" && paint("cyan", "(observed)"),
    isForced && paint("red", "(forced)"),
    printable(describeAction(listed)),
  ]
    .filter(Boolean)
    .join(" ");
  const start = (when: ByteString, who: ByteString): ByteString =>
    `${place}${paint("yellow", String(id).padStart(idWidth))}  ${paint("dim", when)}  ${paint("blue", who)}  `;
  const stamp = formatTime(operation, "iso");
  if (columns === undefined) {
    return `${start(stamp.slice(0, 19), name)}${action}${summary && `  ${paint("dim", `[${summary}]`)}`}\n`;
  }
  const isThisYear = new Date(time).getFullYear() === new Date().getFullYear();
  const when = isThisYear
    ? `${formatTime(operation, "default").slice(4, 7)} ${stamp.slice(8, 16)}`
    : stamp.slice(0, 10).padEnd(12);
  const who = fit(name, ACTOR_COLUMNS);
  // A clone's name may be long, and must not push the action out of sight.
  const first = fit(start(when, who + " ".repeat(ACTOR_COLUMNS - displayWidth(who))) + action, columns + cloneWidth);
  if (summary === "") return `${first}\n`;
  if (displayWidth(`${first}  [${summary}]`) <= columns) return `${first}  ${paint("dim", `[${summary}]`)}\n`;
  const margin = Math.min(displayWidth(start(when, "")) + ACTOR_COLUMNS, Math.floor(columns / 2));
  const lines = wrap(`[${summary}]`, columns, margin, margin + 1).split("\n");
  return `${first}\n${lines.map((line) => `${paint("dim", fit(line, columns))}\n`).join("")}`;
}
