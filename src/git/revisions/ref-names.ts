// The part of the revision language that names refs and their earlier values.
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { formatDate, now, parseApproximateDate } from "../dates.js";
import { type Oid, ZERO_OID } from "../objects/object.js";
import { refCandidates, shortRefName } from "../refs/names.js";
import { BrokenRef } from "../refs/store.js";
import { pushTargetOf, upstreamOf } from "../refs/upstream.js";
import type { GitRepo } from "../repository.js";

/** In `@{n}`, a number from here on is a time. */
const FIRST_TIMESTAMP = 100_000_000;

/** The branch's short name, or the commit's id, that was checked out `n` switches ago. */
export function previousCheckout(repo: GitRepo, n: number): ByteString | undefined {
  const left = repo.refs
    .readReflog("HEAD")
    .flatMap(({ message }) => /^checkout: moving from (.*?) to /s.exec(message)?.[1] ?? []);
  return n > 0 ? left.at(-n) : undefined;
}

/** Replaces `@`, `@{-n}`, `@{upstream}` and `@{push}` with the names they stand for. */
export function expandShorthand(repo: GitRepo, text: ByteString): ByteString {
  const [, base = text, tracking] = /^(.*?)(?:@\{(u|upstream|push)\})?$/is.exec(text) ?? [];
  const switches = /^@\{-(\d+)\}$/.exec(base)?.[1];
  const name = base === "@" ? "HEAD" : (switches && previousCheckout(repo, Number(switches))) || base;
  if (!tracking) return name;

  const branch = name === "" || name === "HEAD" ? repo.refs.currentBranch() : `refs/heads/${name}`;
  if (branch === undefined) throw new ReelError("unknown-revision", "HEAD does not point to a branch");
  const isPush = /^push$/i.test(tracking);
  const target = (isPush ? pushTargetOf : upstreamOf)(repo.config, branch);
  if (target !== undefined) return target;
  const short = shortRefName(branch);
  if (repo.refs.read(branch) === undefined) throw new ReelError("unknown-revision", `no such branch: '${short}'`);
  throw new ReelError(
    "unknown-revision",
    `no ${isPush ? "push destination" : "upstream"} configured for branch '${short}'`,
  );
}

/** The refs that a short name could mean, best first. Like Git, passes over broken ones with a warning. */
export function matchingRefs(repo: GitRepo, short: ByteString): { name: ByteString; oid: Oid }[] {
  return refCandidates(short).flatMap((name) => {
    try {
      const oid = repo.refs.resolve(name);
      return oid === undefined ? [] : [{ name, oid }];
    } catch (error) {
      if (!(error instanceof BrokenRef)) throw error;
      if (name.includes("/") || name === "HEAD") repo.environment.warn(`ignoring broken ref ${name}`);
      return [];
    }
  });
}

/** The full name of the existing ref that `text` means. A symbolic ref is not followed, so `HEAD` gives `HEAD`. */
export function fullRefName(repo: GitRepo, text: ByteString): ByteString | undefined {
  return matchingRefs(repo, expandShorthand(repo, text))[0]?.name;
}

/** The value of `short@{selector}`, where the selector is a count or a date. An empty name is the current branch. */
export function earlierValue(repo: GitRepo, short: ByteString, selector: ByteString): Oid | undefined {
  const { refs, environment } = repo;
  const [ref] = matchingRefs(repo, short === "" ? (refs.currentBranch() ?? "HEAD") : expandShorthand(repo, short));
  if (!ref) return undefined;
  const own = refs.readReflog(ref.name);
  const entries = own.length > 0 ? own : refs.readReflog(refs.follow(ref.name).name);
  const label = short || shortRefName(ref.name);

  if (/^\d+$/.test(selector) && Number(selector) < FIRST_TIMESTAMP) {
    const index = entries.length - Number(selector);
    const before = entries[index]?.from;
    const oid = index === entries.length ? ref.oid : before === ZERO_OID ? entries[index - 1]?.to : before;
    if (oid === undefined)
      throw new ReelError("unknown-revision", `log for '${label}' only has ${entries.length} entries`);
    return oid;
  }

  const time = parseApproximateDate(selector, now(environment), environment);
  const [oldest] = entries;
  if (!time || !oldest) return undefined;
  const entry = entries.findLast(({ who }) => who.when.seconds <= time.seconds);
  if (entry) return entry === entries.at(-1) ? ref.oid : entry.to;
  environment.warn(`log for '${label}' only goes back to ${formatDate(oldest.who.when, "rfc")}`);
  return oldest.from === ZERO_OID ? oldest.to : oldest.from;
}
