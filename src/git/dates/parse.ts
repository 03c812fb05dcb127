import { type ByteString, lowerAscii } from "../../bytes.js";
import {
  fromLocalClock,
  inLocalZone,
  MONTHS,
  parseOffset,
  type Timestamp,
  WEEKDAYS,
  type ZoneSource,
} from "./timestamp.js";

/** What a text says about a date, and the words in it that are no part of a calendar date. */
interface DateFields {
  year?: number;
  /** From 0. */
  month?: number;
  day?: number;
  /** Seconds since midnight. */
  time?: number;
  offset?: number;
  epoch?: number;
  readonly otherWords: string[];
}

// biome-ignore format: a table
const ZONE_HOURS: Readonly<Record<string, number>> = {
  z: 0, ut: 0, utc: 0, gmt: 0, wet: 0, bst: 1, cet: 1, met: 1, cest: 2, mest: 2, eet: 2, eest: 3, jst: 9, nzst: 12, nzdt: 13,
  adt: -3, ast: -4, edt: -4, est: -5, cdt: -5, cst: -6, mdt: -6, mst: -7, pdt: -7, pst: -8, hst: -10,
};

const TOKEN = new RegExp(
  [
    String.raw`(?<compact>\d{8})t?(?<compactTime>(?<=t)\d{6}(?:\.\d+)?)?(?!\d)`,
    String.raw`(?<time>\d\d?:\d\d?(?::\d\d?(?:\.\d+)?)?)`,
    String.raw`(?<date>\d{1,4}(?<separator>[-/.])\d\d?\k<separator>\d{1,4})(?:t(?=\d))?`,
    String.raw`(?<zone>[+-]\d\d(?::?\d\d)?)(?![\d:])`,
    String.raw`(?<number>\d+)(?:st|nd|rd|th)?`,
    String.raw`(?<word>[a-z\x80-\xff]+)`,
  ].join("|"),
  "g",
);

/** The index of the name that `word` spells with at least its first three letters, or -1. */
export function indexOfName(names: readonly string[], word: string): number {
  return word.length < 3 ? -1 : names.findIndex((name) => name.toLowerCase().startsWith(word));
}

function fullYear(year: number): number {
  return year >= 100 ? year : year + (year < 70 ? 2000 : 1900);
}

function setDate(fields: DateFields, [a = 0, b = 0, c = 0]: number[], separator: string): void {
  // Dots put the day first, as in Europe; other separators the month, unless it cannot be one.
  const isDayFirst = separator === "." ? b <= 12 : a > 12;
  const [year, month, day] = a > 70 ? (b > 12 ? [a, c, b] : [a, b, c]) : isDayFirst ? [c, b, a] : [c, a, b];
  Object.assign(fields, { year: fullYear(year), month: month - 1, day });
}

function secondsOfDay([hours = 0, minutes = 0, seconds = 0]: number[]): number {
  return hours > 24 || minutes > 59 || seconds > 60 ? Number.NaN : hours * 3600 + minutes * 60 + Math.floor(seconds);
}

function addNumber(fields: DateFields, digits: string): void {
  const value = Number(digits);
  if (digits.length > 8) fields.epoch = value;
  else if (digits.length <= 2 && fields.day === undefined && value >= 1 && value <= 31) fields.day = value;
  else if (fields.year === undefined && (digits.length === 2 || digits.length === 4)) fields.year = fullYear(value);
  else fields.otherWords.push(digits);
}

function addWord(fields: DateFields, word: string): void {
  const month = indexOfName(MONTHS, word);
  const hours = Object.hasOwn(ZONE_HOURS, word) ? ZONE_HOURS[word] : undefined;
  if (month >= 0) fields.month = month;
  else if (hours !== undefined) fields.offset ??= hours * 60;
  else if (word !== "am" && word !== "pm") fields.otherWords.push(word);
  else if (fields.time !== undefined) fields.time = (fields.time % 43_200) + (word === "pm" ? 43_200 : 0);
}

/** Undefined if a field is out of its range. */
export function readDateFields(text: ByteString): DateFields | undefined {
  const fields: DateFields = { otherWords: [] };
  for (const { groups = {} } of lowerAscii(text).matchAll(TOKEN)) {
    const { compact, compactTime, time, date, separator = "", zone, number, word } = groups;
    if (compact) setDate(fields, [compact.slice(0, 4), compact.slice(4, 6), compact.slice(6)].map(Number), "-");
    if (compactTime) fields.time = secondsOfDay([0, 2, 4].map((at) => Number(compactTime.slice(at, at + 2))));
    if (time) fields.time = secondsOfDay(time.split(":").map(Number));
    if (date) setDate(fields, date.split(separator).map(Number), separator);
    if (zone && fields.time === undefined && fields.epoch === undefined) addNumber(fields, zone.slice(1));
    else if (zone) fields.offset = parseOffset(zone.replace(":", "").padEnd(5, "0"));
    if (number) addNumber(fields, number);
    if (word) addWord(fields, word);
  }
  const { year = 1970, month = 0, day = 1, time = 0, epoch = 0, offset = 0 } = fields;
  const isDate = year >= 1970 && year <= 2099 && month >= 0 && month < 12 && day >= 1 && day <= 31;
  return isDate && time >= 0 && epoch < 2 ** 42 && Math.abs(offset) < 24 * 60 ? fields : undefined;
}

/** The moment at which a clock shows `clock`, in the zone of `offset` or else the local one. */
export function fromClock(clock: number, offset: number | undefined, environment: ZoneSource): Timestamp {
  return offset === undefined ? fromLocalClock(clock, environment) : { seconds: clock - offset * 60, offset };
}

/** Reads a complete date and time, as in `GIT_AUTHOR_DATE`: Git's own format, ISO 8601, RFC 2822 and their like. */
export function parseDate(text: ByteString, environment?: ZoneSource): Timestamp | undefined {
  const raw = /^@(\d{1,12}) ([+-]\d{4})$/.exec(text);
  if (raw) return { seconds: Number(raw[1]), offset: parseOffset(raw[2] ?? "") };
  const fields = readDateFields(text.replace(/\([^()]*\)/g, " "));
  if (!fields || fields.otherWords.some((word) => indexOfName(WEEKDAYS, word) < 0 && !/^[a-z]{1,5}$/.test(word))) {
    return undefined;
  }
  const { year, month, day, time, offset, epoch } = fields;
  if (epoch !== undefined) return offset === undefined ? inLocalZone(epoch, environment) : { seconds: epoch, offset };
  if (year === undefined || month === undefined || day === undefined || time === undefined) return undefined;
  const timestamp = fromClock(Date.UTC(year, month, day) / 1000 + time, offset, environment);
  return timestamp.seconds < 0 ? undefined : timestamp;
}
