import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import {
  clockOf,
  DAY,
  formatOffset,
  inLocalZone,
  MONTHS,
  now,
  type Timestamp,
  WEEKDAYS,
  type ZoneSource,
} from "./timestamp.js";

type DateFormatter = (timestamp: Timestamp) => ByteString;

const PATTERNS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    default: "%a %b %-d %T %Y %z",
    iso: "%F %T %z",
    rfc: "%a, %-d %b %Y %T %z",
    short: "%F",
    raw: "%s %z",
    unix: "%s",
  }),
);
const SHORTHANDS: Readonly<Record<string, string>> = {
  c: "%a %b %e %H:%M:%S %Y",
  D: "%m/%d/%y",
  F: "%Y-%m-%d",
  h: "%b",
  r: "%I:%M:%S %p",
  R: "%H:%M",
  T: "%H:%M:%S",
  x: "%m/%d/%y",
  X: "%H:%M:%S",
};

function strictIso(): DateFormatter {
  const format = strftime("%FT%T%:z");
  return (timestamp) => format(timestamp).replace(/\+00:00$/, "Z");
}

/** `mode` is any value of `--date`. */
export function formatDate(timestamp: Timestamp, mode: ByteString, environment?: ZoneSource): ByteString {
  return dateFormatter(mode, environment)(timestamp);
}

/** Checks and prepares a value of `--date` for many dates. */
export function dateFormatter(mode: ByteString, environment?: ZoneSource): DateFormatter {
  const [, name = "", local, custom] =
    /^([^:]*?)(-local)?(?::(.*))?$/s.exec(mode === "local" ? "default-local" : mode) ?? [];
  const kind = name.replace(/^iso8601/, "iso").replace(/^rfc2822$/, "rfc");
  let format: DateFormatter | undefined;
  if (custom !== undefined) format = kind === "format" ? strftime(custom) : undefined;
  else if (kind === "relative") format = (timestamp) => relative(now(environment).seconds - timestamp.seconds);
  else if (kind === "human") format = (timestamp) => human(timestamp, now(environment), local !== undefined);
  else if (kind === "default" && local) format = strftime("%a %b %-d %T %Y");
  else if (kind === "iso-strict") format = strictIso();
  else if (PATTERNS.has(kind)) format = strftime(PATTERNS.get(kind) ?? "");
  if (!format) throw new ReelError("invalid-argument", `unknown date format ${mode}`);
  return local ? (timestamp) => format(inLocalZone(timestamp.seconds, environment)) : format;
}

type Field = (clock: Date, timestamp: Timestamp) => string;

function dayOfYear(clock: Date): number {
  return Math.floor((clock.getTime() - Date.UTC(clock.getUTCFullYear(), 0)) / 1000 / DAY);
}

/** An ISO week belongs to the year of its Thursday. */
function thursdayOf(clock: Date): Date {
  return new Date(clock.getTime() + (4 - (clock.getUTCDay() || 7)) * DAY * 1000);
}

const NUMBERS: Readonly<Record<string, readonly [width: number, fill: string, value: (clock: Date) => number]>> = {
  C: [2, "0", (clock) => Math.floor(clock.getUTCFullYear() / 100)],
  d: [2, "0", (clock) => clock.getUTCDate()],
  e: [2, " ", (clock) => clock.getUTCDate()],
  g: [2, "0", (clock) => thursdayOf(clock).getUTCFullYear() % 100],
  G: [1, "0", (clock) => thursdayOf(clock).getUTCFullYear()],
  H: [2, "0", (clock) => clock.getUTCHours()],
  I: [2, "0", (clock) => clock.getUTCHours() % 12 || 12],
  j: [3, "0", (clock) => dayOfYear(clock) + 1],
  k: [2, " ", (clock) => clock.getUTCHours()],
  l: [2, " ", (clock) => clock.getUTCHours() % 12 || 12],
  m: [2, "0", (clock) => clock.getUTCMonth() + 1],
  M: [2, "0", (clock) => clock.getUTCMinutes()],
  S: [2, "0", (clock) => clock.getUTCSeconds()],
  u: [1, "0", (clock) => clock.getUTCDay() || 7],
  U: [2, "0", (clock) => Math.floor((dayOfYear(clock) + 7 - clock.getUTCDay()) / 7)],
  V: [2, "0", (clock) => Math.floor(dayOfYear(thursdayOf(clock)) / 7) + 1],
  w: [1, "0", (clock) => clock.getUTCDay()],
  W: [2, "0", (clock) => Math.floor((dayOfYear(clock) + 8 - (clock.getUTCDay() || 7)) / 7)],
  y: [2, "0", (clock) => clock.getUTCFullYear() % 100],
  Y: [1, "0", (clock) => clock.getUTCFullYear()],
};

const WORDS: Readonly<Record<string, Field>> = {
  a: (clock) => WEEKDAYS[clock.getUTCDay()]?.slice(0, 3) ?? "",
  A: (clock) => WEEKDAYS[clock.getUTCDay()] ?? "",
  b: (clock) => MONTHS[clock.getUTCMonth()]?.slice(0, 3) ?? "",
  B: (clock) => MONTHS[clock.getUTCMonth()] ?? "",
  n: () => "\n",
  p: (clock) => (clock.getUTCHours() < 12 ? "AM" : "PM"),
  P: (clock) => (clock.getUTCHours() < 12 ? "am" : "pm"),
  s: (_, { seconds }) => String(seconds),
  t: () => "\t",
  z: (_, { offset }) => formatOffset(offset),
  ":z": (_, { offset }) => formatOffset(offset).replace(/\d\d$/, ":$&"),
  // A timestamp has an offset but no zone name.
  Z: () => "",
  "%": () => "%",
};

function strftime(pattern: ByteString): DateFormatter {
  const expanded = pattern.replace(/%(.)/gs, (whole, letter: string) => SHORTHANDS[letter] ?? whole);
  const fields = expanded.split(/(%[-_0]?(?::z|.))/s).map((piece): Field => {
    const [, flag, letter = ""] = /^%([-_0]?)(:z|.)$/s.exec(piece) ?? [];
    const number = NUMBERS[letter];
    if (!number) return WORDS[letter] ?? (() => piece);
    const [width, usualFill, value] = number;
    const fill = flag === "-" ? "" : flag === "_" ? " " : flag || usualFill;
    return (clock) => String(value(clock)).padStart(width, fill);
  });
  return (timestamp) => {
    const clock = clockOf(timestamp);
    let text = "";
    for (const field of fields) text += field(clock, timestamp);
    return text;
  };
}

function counted(count: number, unit: string): string {
  return `${count} ${unit}${count === 1 ? "" : "s"}`;
}

function relative(seconds: number): string {
  if (seconds < 0) return "in the future";
  if (seconds < 90) return `${counted(seconds, "second")} ago`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 90) return `${counted(minutes, "minute")} ago`;
  const hours = Math.round(minutes / 60);
  if (hours < 36) return `${counted(hours, "hour")} ago`;
  const days = Math.round(hours / 24);
  if (days < 14) return `${counted(days, "day")} ago`;
  if (days < 70) return `${counted(Math.round(days / 7), "week")} ago`;
  if (days < 365) return `${counted(Math.round(days / 30), "month")} ago`;
  if (days >= 5 * 365) return `${counted(Math.floor((days + 183) / 365), "year")} ago`;
  const months = Math.round((days * 12) / 365);
  const years = counted(Math.floor(months / 12), "year");
  return months % 12 === 0 ? `${years} ago` : `${years}, ${counted(months % 12, "month")} ago`;
}

/** Leaves out what the reader can take for granted: the nearer the date, the more. */
function human(timestamp: Timestamp, current: Timestamp, isLocal: boolean): string {
  const [then, today] = [clockOf(timestamp), clockOf(current)];
  if (then.getUTCFullYear() !== today.getUTCFullYear()) return strftime("%b %-d %Y")(timestamp);
  const daysAgo = then.getUTCMonth() === today.getUTCMonth() ? today.getUTCDate() - then.getUTCDate() : -1;
  if (daysAgo === 0) return relative(current.seconds - timestamp.seconds);
  if (daysAgo < 0 || daysAgo >= 5) return strftime("%a %b %-d %R")(timestamp);
  return strftime(isLocal || timestamp.offset === current.offset ? "%a %R" : "%a %R %z")(timestamp);
}
