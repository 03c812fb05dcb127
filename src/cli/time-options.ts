import type { ByteString } from "../bytes.js";
import { ReelError } from "../errors.js";
import { now, parseApproximateDate, parseDate } from "../git/dates.js";
import type { Repository } from "../git/repository.js";

/** Any date that Git understands; or one from `ops --json`, to the millisecond. */
export function timeOf({ environment }: Repository, text: ByteString | undefined): Date | undefined {
  if (text === undefined) return undefined;
  if (/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d+(?:Z|[+-]\d\d:\d\d)$/.test(text) && Date.parse(text)) return new Date(text);
  const time = parseDate(text, environment) ?? parseApproximateDate(text, now(environment), environment);
  if (time) return new Date(time.seconds * 1000);
  throw new ReelError("invalid-argument", `'${text}' is not a time`, {
    hint: "Try '10 minutes ago' or '2026-03-01 14:30'.",
  });
}
