import type { Environment } from "../../system/environment.js";

export interface Timestamp {
  /** Since 1970, UTC. */
  readonly seconds: number;
  /** Minutes east of UTC. */
  readonly offset: number;
}

/** Supplies `TZ`. Where it is left out or has none, local time is the system's. */
export type ZoneSource = Pick<Environment, "variables"> | undefined;

export const DAY = 86_400;
export const MONTHS: readonly string[] =
  "January February March April May June July August September October November December".split(" ");
export const WEEKDAYS: readonly string[] = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

const FIXED_ZONE = /^(?:Etc\/)?(?:UTC|GMT|)$|^(?:[A-Za-z]{3,}|<[^>]*>)([+-]?)(\d\d?)(?::(\d\d))?$/;
const zoneFormats = new Map<string, Intl.DateTimeFormat | undefined>();

export function now(environment: ZoneSource): Timestamp {
  return inLocalZone(Math.floor(Date.now() / 1000), environment);
}

export function inLocalZone(seconds: number, environment: ZoneSource): Timestamp {
  return { seconds, offset: localOffset(seconds, environment?.variables.TZ?.replace(/^:/, "")) };
}

/** The moment at which local clocks show `clock`, which is counted in seconds as if it were UTC. */
export function fromLocalClock(clock: number, environment: ZoneSource): Timestamp {
  const guess = clock - inLocalZone(clock, environment).offset * 60;
  return inLocalZone(clock - inLocalZone(guess, environment).offset * 60, environment);
}

/** A date whose UTC fields are what a clock in the timestamp's own zone shows. */
export function clockOf({ seconds, offset }: Timestamp): Date {
  return new Date((seconds + offset * 60) * 1000);
}

/** As in `+0130`. */
export function formatOffset(offset: number): string {
  const size = Math.abs(offset);
  return (offset < 0 ? "-" : "+") + String(Math.floor(size / 60) * 100 + (size % 60)).padStart(4, "0");
}

export function parseOffset(text: string): number {
  const digits = Number(text);
  return Math.trunc(digits / 100) * 60 + (digits % 100) || 0;
}

function localOffset(seconds: number, zone: string | undefined): number {
  if (zone !== undefined) {
    const fixed = FIXED_ZONE.exec(zone);
    // POSIX counts hours west.
    if (fixed) return (fixed[1] === "-" ? 1 : -1) * (Number(fixed[2] ?? 0) * 60 + Number(fixed[3] ?? 0)) || 0;
    const parts = /GMT(?:([+-]\d\d):(\d\d))?/.exec(zoneFormat(zone)?.format(seconds * 1000) ?? "");
    if (parts) return parseOffset(`${parts[1] ?? 0}${parts[2] ?? 0}`);
  }
  return -Math.round(new Date(seconds * 1000).getTimezoneOffset()) || 0;
}

/** Intl takes many milliseconds to start, so only a named zone pays for it. */
function zoneFormat(zone: string): Intl.DateTimeFormat | undefined {
  if (!zoneFormats.has(zone)) {
    try {
      const timeZone = zone.replace(/^.*\/zoneinfo\//, "");
      zoneFormats.set(zone, new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" }));
    } catch {
      // Such as `/etc/localtime`: the system's own zone is the best answer left.
      zoneFormats.set(zone, undefined);
    }
  }
  return zoneFormats.get(zone);
}
