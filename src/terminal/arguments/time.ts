import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { parseDuration } from "../../git/dates/duration.js";
import { now, parseApproximateDate, parseDate } from "../../git/dates.js";
import type { GitRepo } from "../../git/repository.js";

/** For reel's own commands: a short length of time back from now, as in `5m` or `1h30m ago`, or else a date. */
export function timeOf(repo: GitRepo, text: ByteString | undefined): Date | undefined {
  const length = text?.replace(/[ .]ago$/, "") ?? "";
  // Git reads the units that are spelt out, and goes by the calendar for them.
  const back = /[a-z]{5}|hour|day|week|year/.test(length) ? undefined : parseDuration(length);
  return back === undefined ? dateOf(repo, text) : new Date(Math.max(Date.now() - back, 0));
}

/** Any date that Git understands; or one from `ops --json`, to the millisecond. */
export function dateOf({ environment }: GitRepo, text: ByteString | undefined): Date | undefined {
  if (text === undefined) return undefined;
  if (/^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d\.\d+(?:Z| ?[+-]\d\d:?\d\d)?$/.test(text) && Date.parse(text))
    return new Date(text);
  const time = parseDate(text, environment) ?? parseApproximateDate(text, now(environment), environment);
  if (time) return new Date(time.seconds * 1000);
  throw new ReelError("invalid-argument", `'${text}' is not a time`, {
    hint: "Try '10 minutes ago' or '2026-03-01 14:30'.",
  });
}
