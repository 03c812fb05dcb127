import { DAY } from "./timestamp.js";

const UNITS: readonly (readonly [name: RegExp, seconds: number])[] = [
  [/^(?:s|secs?|seconds?)$/, 1],
  [/^(?:m|mins?|minutes?)$/, 60],
  [/^(?:h|hrs?|hours?)$/, 3600],
  [/^(?:d|days?)$/, DAY],
  [/^(?:w|weeks?)$/, 7 * DAY],
  [/^months?$/, 30 * DAY],
  [/^years?$/, 365 * DAY],
];

/** The milliseconds in a length of time such as `5m`, `1h30m`, `30 days` or `2.weeks`. */
export function parseDuration(text: string): number | undefined {
  let total: number | undefined;
  const rest = text.replace(/(\d+(?:\.\d+)?)[ .]?([a-z]+)[ .]?/gy, (_, count: string, unit: string) => {
    total = (total ?? 0) + Number(count) * 1000 * (UNITS.find(([name]) => name.test(unit))?.[1] ?? Number.NaN);
    return "";
  });
  return rest === "" && total !== undefined && Number.isFinite(total) ? Math.round(total) : undefined;
}
