// The annotated lines of a file, for people and for programs.
import { type ByteString, splitLines, trim } from "../../../bytes.js";
import { dateFormatter } from "../../../git/dates/format.js";
import { formatOffset, inLocalZone } from "../../../git/dates/timestamp.js";
import type { Signature } from "../../../git/identity.js";
import { readCommitAsUtf8 } from "../../../git/objects/commit.js";
import { type Oid, ZERO_OID } from "../../../git/objects/object.js";
import type { RepoPath } from "../../../git/paths.js";
import type { GitRepo } from "../../../git/repository.js";
import { abbreviator } from "../../../git/revisions/abbreviate.js";
import { loadMailmap } from "../../../git/text/mailmap.js";
import { displayWidth } from "../../../terminal/text/columns.js";
import { pathStyle } from "../../../terminal/text/paths.js";
import type { Attribution } from "../run.js";

interface Blamed {
  readonly path: RepoPath;
  readonly lines: readonly ByteString[];
  readonly attributions: readonly Attribution[];
}

interface BlameStyle {
  readonly dateMode: ByteString;
  readonly abbrev: number | undefined;
  readonly blanksBoundaries: boolean;
  readonly showsAuthor: boolean;
  readonly showsEmail: boolean;
  readonly showsPath: boolean;
  readonly showsSourceLine: boolean;
}

interface Credit {
  readonly author: Signature;
  readonly committer: Signature;
  readonly summary: ByteString;
}

/** The room that Git leaves for a date whose length varies. */
const DATE_WIDTHS: Readonly<Record<string, number>> = {
  default: 30,
  local: 30,
  human: 16,
  raw: 16,
  relative: 22,
  rfc: 31,
  rfc2822: 31,
  unix: 10,
};

function creditReader(repo: GitRepo, path: RepoPath): (commit: Oid) => Credit {
  const mailmap = loadMailmap(repo);
  const when = inLocalZone(Math.floor(Date.now() / 1000), repo.environment);
  const nobody = { name: "Not Committed Yet", email: "not.committed.yet", when };
  const credits = new Map([
    [ZERO_OID, { author: nobody, committer: nobody, summary: `Version of ${path} from ${path}` }],
  ]);
  return (commit) => {
    let credit = credits.get(commit);
    if (!credit) {
      const { author, committer, message } = readCommitAsUtf8(repo.objects, commit);
      const summary = splitLines(message).find((line) => trim(line) !== "") ?? `(${commit})`;
      credit = { author: mailmap(author), committer: mailmap(committer), summary };
      credits.set(commit, credit);
    }
    return credit;
  };
}

function ended(line: ByteString = ""): ByteString {
  return line.endsWith("\n") ? line : `${line}\n`;
}

function padded(text: ByteString, width: number): ByteString {
  return text + " ".repeat(Math.max(width - displayWidth(text), 0));
}

export function* formatBlame(
  repo: GitRepo,
  { path, lines, attributions }: Blamed,
  style: BlameStyle,
): Generator<ByteString> {
  const creditOf = creditReader(repo, path);
  const widest = (measure: (each: Attribution) => number): number =>
    attributions.reduce((most, each) => Math.max(most, measure(each)), 0);
  const nameOf = ({ origin }: Attribution): ByteString => {
    const { name, email } = creditOf(origin.commit).author;
    return style.showsEmail ? `<${email}>` : name;
  };
  const formatDate = dateFormatter(style.dateMode, repo.environment);
  const dateWidth = DATE_WIDTHS[style.dateMode.replace(/-local$/, "")] ?? formatDate({ seconds: 0, offset: 0 }).length;
  const shorten = abbreviator(repo);
  // One digit more than is needed leaves room for the mark of a boundary.
  const idWidth = Math.min(
    (style.abbrev ?? widest(({ origin }) => shorten(origin.commit).length)) + 1,
    ZERO_OID.length,
  );
  const showsPath = style.showsPath || attributions.some(({ origin }) => origin.path !== path);
  const pathWidth = widest(({ origin }) => origin.path.length);
  const nameWidth = widest((each) => displayWidth(nameOf(each)));
  const sourceWidth = widest(({ sourceLine, count }) => `${sourceLine + count}`.length);
  const lineWidth = widest(({ line, count }) => `${line + count}`.length);

  for (const each of attributions) {
    const { origin, line, sourceLine, count } = each;
    const id = !each.isBoundary ? origin.commit : style.blanksBoundaries ? " ".repeat(idWidth) : `^${origin.commit}`;
    const where = id.slice(0, idWidth) + (showsPath ? ` ${origin.path.padEnd(pathWidth)}` : "");
    const date = padded(formatDate(creditOf(origin.commit).author.when), dateWidth).padStart(10);
    const who = style.showsAuthor ? ` (${padded(nameOf(each), nameWidth)} ${date}` : "";
    for (let at = 0; at < count; at++) {
      const source = style.showsSourceLine ? ` ${`${sourceLine + at + 1}`.padStart(sourceWidth)}` : "";
      yield `${where}${source}${who} ${`${line + at + 1}`.padStart(lineWidth)}) ${ended(lines[line + at])}`;
    }
  }
}

function personLines(role: string, { name, email, when }: Signature): ByteString {
  return `${role} ${name}\n${role}-mail <${email}>\n${role}-time ${when.seconds}\n${role}-tz ${formatOffset(when.offset)}\n`;
}

/** A commit is described where it first appears, or with `repeats` on every line. */
export function* formatBlamePorcelain(
  repo: GitRepo,
  { path, lines, attributions }: Blamed,
  repeats: boolean,
): Generator<ByteString> {
  const creditOf = creditReader(repo, path);
  const quote = pathStyle(repo);
  const lastPaths = new Map(attributions.map(({ origin }) => [origin.commit, origin.path]));
  const withSeveralPaths = new Set(
    attributions
      .filter(({ origin }) => lastPaths.get(origin.commit) !== origin.path)
      .map(({ origin }) => origin.commit),
  );
  const described = new Set<Oid>();
  for (const { origin, previous, isBoundary, line, sourceLine, count } of attributions) {
    const { commit } = origin;
    const { author, committer, summary } = creditOf(commit);
    const details = `${personLines("author", author)}${personLines("committer", committer)}summary ${summary}\n${isBoundary ? "boundary\n" : ""}`;
    const names = `${previous ? `previous ${previous.commit} ${quote(previous.path)}\n` : ""}filename ${quote(origin.path)}\n`;
    for (let at = 0; at < count; at++) {
      yield `${commit} ${sourceLine + at + 1} ${line + at + 1}${at === 0 ? ` ${count}` : ""}\n`;
      if (repeats || !described.has(commit)) yield details + names;
      else if (at === 0 && withSeveralPaths.has(commit)) yield names;
      described.add(commit);
      yield `\t${ended(lines[line + at])}`;
    }
  }
}
