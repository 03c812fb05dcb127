import type { ByteString } from "../../../bytes.js";
import { ReelError } from "../../../errors.js";
import { now, parseApproximateDate } from "../../../git/dates.js";
import { shortRefName } from "../../../git/refs/names.js";
import type { ReflogEntry } from "../../../git/refs/reflog.js";
import type { GitRepo } from "../../../git/repository.js";
import { splitRange } from "../../../git/revisions/range.js";
import { fullRefName } from "../../../git/revisions/resolve.js";

export interface ReflogPlace extends ReflogEntry {
  /** The ref, as the user spelled it. */
  readonly ref: ByteString;
  /** 0 for the newest. */
  readonly index: number;
  /** How the user chose where to start, if they did. */
  readonly chosenBy: "index" | "date" | undefined;
}

/** The entries of the reflogs that words such as `main` or `HEAD@{2}` name, newest first. */
export function* walkReflogs(repo: GitRepo, words: readonly ByteString[]): Iterable<ReflogPlace> {
  const logs = words.map((word) => placesFrom(repo, word));
  const timeOf = (log: readonly ReflogPlace[] | undefined): number => log?.at(-1)?.who.when.seconds ?? -1;
  for (;;) {
    const place = logs.reduce((best, log) => (timeOf(log) > timeOf(best) ? log : best), []).pop();
    if (!place) return;
    if (repo.objects.header(place.to)?.type === "commit") yield place;
  }
}

function placesFrom(repo: GitRepo, word: ByteString): ReflogPlace[] {
  if (word.startsWith("^") || splitRange(word))
    throw new ReelError("invalid-argument", `cannot walk reflogs for ${word}`);
  const { refs, environment } = repo;
  const [, spelled = "", selector] = /^(.*?)(?:@\{(?!-|u\}|upstream\}|push\})([^}]*)\})?$/s.exec(word) ?? [];
  const asked = spelled || (refs.currentBranch() ?? "HEAD");
  const name = fullRefName(repo, asked);
  if (name === undefined) return [];
  const ref = name.endsWith(asked) || shortRefName(name).startsWith(asked) ? asked : name;
  const own = refs.readReflog(name);
  const entries = own.length > 0 ? own : refs.readReflog(refs.follow(name).name);
  const chosenBy = selector === undefined ? undefined : /^\d+$/.test(selector) ? "index" : "date";
  const time = chosenBy === "date" ? parseApproximateDate(selector ?? "", now(environment), environment) : undefined;
  const end = time
    ? entries.findLastIndex(({ who }) => who.when.seconds <= time.seconds) + 1
    : Math.max(0, entries.length - Number(selector ?? 0));
  return entries.slice(0, end).map((entry, at) => ({ ...entry, ref, index: entries.length - 1 - at, chosenBy }));
}
