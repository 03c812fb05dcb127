// Operations, steps and events, for people and as JSON.

import { type ByteString, fromText, toText } from "../../bytes.js";
import { readLabel } from "../../engine/operations/labels.js";
import { formatDate } from "../../git/dates/format.js";
import { isOid } from "../../git/objects/object.js";
import { shortRefName } from "../../git/refs/names.js";
import type { RefValue } from "../../git/refs/store.js";
import { losslessText, quoteForShell } from "../../git/text/quote.js";
import type { Event, LogRepaired, Pushed } from "../../history/log/events.js";
import { formatPosition, type Operation, type Step, type StepRecord } from "../../history/log/records.js";
import { stashesDroppedBy } from "../../history/state/stashes.js";
import { plural } from "../text/paths.js";
import type { Paint } from "../ui.js";

const MAX_COMMAND_LENGTH = 72;
const MAX_NAMES = 3;

export function oneLine(text: ByteString, limit = Infinity): ByteString {
  const characters = [...toText(text).replace(/[\t\r\n]+/g, " ")];
  return fromText(characters.length > limit ? `${characters.slice(0, limit - 3).join("")}...` : characters.join(""));
}

function describeLoss({ lost }: Pick<LogRepaired, "lost">): ByteString {
  return lost === null ? "records may have been lost" : `${plural(lost, "record")} lost`;
}

export function describeGap(gap: Pick<LogRepaired, "lost" | "problem" | "copy">): ByteString {
  return printable(`${describeLoss(gap)} (${oneLine(gap.problem)}); the damaged log is in ${oneLine(gap.copy)}`);
}

/** What was typed; for another program's work, what its reflog says. */
export function describeCommand(
  {
    origin,
    command,
    args,
    program,
    steps,
  }: Pick<Operation, "origin" | "command" | "args" | "program"> & { readonly steps: readonly Step[] },
  limit = MAX_COMMAND_LENGTH,
): ByteString {
  const repair = origin === "baseline" ? steps[0]?.events.find((event) => event.type === "LogRepaired") : undefined;
  if (repair) return `repair: ${describeLoss(repair)}`;
  if (origin === "baseline") return command === "init" ? command : "baseline: the repository as reel found it";
  if (origin === "reel") return oneLine([command, ...args.map(quoteForShell)].join(" "), limit);
  if (program !== undefined) {
    const line = oneLine(["git", command, ...args.map(quoteForShell)].join(" "), limit);
    return program === "" ? line : `${line}, run by ${oneLine(program, MAX_COMMAND_LENGTH)}`;
  }
  return oneLine(
    (steps.find(({ label }) => readLabel(label)?.kind === "start") ?? (command === "rebase" ? steps[0] : steps.at(-1)))
      ?.label ?? command,
    limit,
  );
}

function formatValue(value: RefValue): ByteString {
  return isOid(value) ? value.slice(0, 7) : shortRefName(value.slice("ref: ".length));
}

export function describeMove(name: ByteString, from: RefValue | null, to: RefValue | null): ByteString {
  const ref = name.startsWith("refs/tags/") ? `tag ${shortRefName(name)}` : shortRefName(name);
  if (to === null) return `${ref} deleted${from === null ? "" : ` (was ${formatValue(from)})`}`;
  return from === null ? `${ref} created at ${formatValue(to)}` : `${ref} ${formatValue(from)} -> ${formatValue(to)}`;
}

/** The first few of `items`, and how many more there are. */
export function someOf(items: readonly ByteString[], separator = ", "): ByteString {
  const rest = items.length - MAX_NAMES;
  return rest > 1 ? `${items.slice(0, MAX_NAMES).join(separator)} and ${rest} more` : items.join(separator);
}

export function formatTime({ time, zone }: Operation, mode: string): ByteString {
  return formatDate({ seconds: Math.floor(time / 1000), offset: zone }, mode);
}

export function formatOperationHeader(operation: Operation, paint: Paint): ByteString {
  const { id, actor, origin } = operation;
  return [
    paint("yellow", `operation ${id}${origin === "observed" ? " (observed: another program did this)" : ""}`),
    `Command: ${describeCommand(operation, Infinity)}`,
    `Actor:   ${actor.name} <${actor.email}>`,
    `Date:    ${formatTime(operation, "iso")}\n`,
  ].join("\n");
}

export function formatStepHeader(step: StepRecord, paint: Paint): ByteString {
  return `\n${paint("yellow", `step ${formatPosition(step)}`)}  ${oneLine(step.label)}\n`;
}

export function describePush({ remote, updates }: Pushed): ByteString {
  // Forced updates come first, so that none hides among "and 5 more".
  const moves = updates
    .toSorted((a, b) => Number(b.isForced) - Number(a.isForced))
    .map(({ ref, from, to, isForced }) => describeMove(ref, from, to) + (isForced ? " (forced)" : ""));
  return `to ${oneLine(remote)}: ${someOf(moves)}`;
}

/** Shows control and direction characters as escapes, so that recorded text cannot steer a terminal. */
export function printable(text: ByteString): ByteString {
  if (!/[^ -~]/.test(text)) return text;
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return fromText(toText(text).replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, escaped));
}

/** One line for an event. Paths are listed apart. */
export function describeEvent(event: Event): ByteString {
  const short = (oid: string | null): string => oid?.slice(0, 7) ?? "none";
  switch (event.type) {
    case "RefMoved":
      return `ref      ${describeMove(event.ref, event.from, event.to)}`;
    case "HeadSwitched":
      return `head     ${describeMove("HEAD", event.from, event.to)}`;
    case "IndexChanged":
      return `index    tree ${short(event.from)} -> ${short(event.to)}`;
    case "FilesWritten":
      return "files    written";
    case "StateFileChanged": {
      const dropped = stashesDroppedBy([event]).map(({ to, message }) => `; lost ${short(to)} (${oneLine(message)})`);
      return `state    ${event.name} ${event.to === null ? "removed" : event.from === null ? "created" : "changed"}${dropped.join("")}`;
    }
    case "ReflogAppended":
      return `reflog   ${shortRefName(event.ref)}: ${oneLine(event.line.slice(event.line.indexOf("\t") + 1, -1))}`;
    case "ReflogReplaced":
      return `reflog   ${shortRefName(event.ref)} ${event.to === null ? "removed" : "replaced"}`;
    case "OrigHeadSet":
      return `state    ORIG_HEAD ${short(event.from)} -> ${short(event.to)}`;
    case "Pushed":
      return `push     ${describePush(event)}`;
    case "FilesSeen":
      return "files    snapshot";
    case "ContentExpired":
      if (event.operations) return `expiry   saved files of operations ${event.operations.join(", ")} released`;
      return `expiry   content ${event.paths.length > 0 ? `at ${oneLine(event.paths.join(", "))} ` : ""}released, up to operation ${event.upTo}`;
    case "Sealed":
      return `seal     signed the first ${plural(event.sequence, "record")}, hash ${event.hash.slice(0, 12)}`;
    case "LogRepaired":
      return `gap      ${describeGap(event)}`;
    case "MergeComputed":
      return `merge    ${oneLine(event.inputs.labels.theirs.join(", "))}: tree ${short(event.tree)}${event.isClean ? "" : ", with conflicts"}`;
    case "ConfigChanged":
      return `setting  ${event.name} ${event.to.length === 0 ? "unset" : `= ${oneLine(event.to.join(", "))}`}`;
  }
}

export function toJsonLine(value: unknown): ByteString {
  return `${fromText(JSON.stringify(value, (_key, field) => (typeof field === "string" ? losslessText(field) : field)))}\n`;
}

export function operationAsJson(
  { id, origin, command, args, program, actor, time, steps }: Operation,
  more?: object,
): ByteString {
  return toJsonLine({
    ...more,
    id,
    origin,
    worktree: steps[0]?.worktree,
    command,
    args,
    program,
    actor,
    time: new Date(time).toISOString(),
    steps: steps.map((step) => ({ id: formatPosition(step), label: step.label, events: step.events })),
  });
}
