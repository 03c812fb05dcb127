import { type ByteString, lowerAscii } from "../../bytes.js";
import { fromClock, indexOfName, parseDate, readDateFields } from "./parse.js";
import { clockOf, DAY, inLocalZone, type Timestamp, WEEKDAYS, type ZoneSource } from "./timestamp.js";

const UNIT_SECONDS: Readonly<Record<string, number>> = {
  second: 1,
  sec: 1,
  minute: 60,
  min: 60,
  hour: 3600,
  day: DAY,
  week: 7 * DAY,
};
const NUMBER_WORDS = "zero one two three four five six seven eight nine ten".split(" ");
const DISTANCE = new RegExp(
  `(?<![a-z0-9:])(\\d{1,9}|last|an?|${NUMBER_WORDS.join("|")})[ ._]*(${Object.keys(UNIT_SECONDS).join("|")}|month|year)s?(?![a-z])`,
  "g",
);
const NAMED_HOURS: ReadonlyMap<string, number> = new Map(Object.entries({ midnight: 0, noon: 12, tea: 17 }));
const FILLERS = ["ago", "at", "last", "now", "on", "today"];

/**
 * Reads a date as people say it: "2 hours ago", "yesterday noon", "last friday", "2024-05-01". What the text leaves
 * out is taken from `now`. Git makes something of any text; this gives undefined for a word it does not know.
 * Without `environment`, local time is the zone of `now`.
 */
export function parseApproximateDate(
  text: ByteString,
  now: Timestamp,
  environment?: ZoneSource,
): Timestamp | undefined {
  const zone = environment ?? fixedZone(now.offset);
  const exact = parseDate(text, zone);
  if (exact) return exact;
  if (/^never$/i.test(text)) return { seconds: 0, offset: 0 };
  if (/^@\d{1,12}$/.test(text)) return inLocalZone(Number(text.slice(1)), zone);
  if (!/[a-z0-9]/i.test(text)) return undefined;

  let secondsBack = 0;
  let monthsBack = 0;
  const rest = lowerAscii(text)
    .replace(DISTANCE, (_, amount: string, unit: string) => {
      const count = /^\d/.test(amount) ? Number(amount) : Math.abs(NUMBER_WORDS.indexOf(amount));
      if (unit === "month" || unit === "year") monthsBack += unit === "year" ? count * 12 : count;
      else secondsBack += count * (UNIT_SECONDS[unit] ?? 0);
      return " ";
    })
    .replace(/(?<![\d:])(\d\d?) *([ap]m)\b/g, "$1:00 $2");
  const fields = readDateFields(rest);
  if (!fields) return undefined;

  const clock = clockOf(now);
  const timeNow = (clock.getTime() / 1000) % DAY;
  let time = fields.time ?? timeNow;
  for (const word of fields.otherWords) {
    const hour = NAMED_HOURS.get(word);
    const weekday = indexOfName(WEEKDAYS, word);
    if (word === "yesterday") {
      secondsBack += DAY;
    } else if (hour !== undefined) {
      time = hour * 3600;
      if (time > timeNow && fields.day === undefined && fields.otherWords.length === 1) secondsBack ||= DAY;
    } else if (weekday >= 0) {
      if (fields.day === undefined) secondsBack += ((clock.getUTCDay() - weekday + 7) % 7 || 7) * DAY;
    } else if (!FILLERS.includes(word)) {
      return undefined;
    }
  }
  const month = fields.month ?? clock.getUTCMonth();
  const year = fields.year ?? clock.getUTCFullYear() - (month > clock.getUTCMonth() ? 1 : 0);
  const day = Date.UTC(year, month - monthsBack, fields.day ?? clock.getUTCDate()) / 1000;
  if (!(day > 0)) return { seconds: 0, offset: 0 };
  return inLocalZone(Math.max(0, fromClock(day + time, fields.offset, zone).seconds - secondsBack), zone);
}

function fixedZone(offset: number): ZoneSource {
  const size = Math.abs(offset);
  const minutes = String(size % 60).padStart(2, "0");
  return { variables: { TZ: `UTC${offset > 0 ? "-" : "+"}${Math.floor(size / 60)}:${minutes}` } };
}
