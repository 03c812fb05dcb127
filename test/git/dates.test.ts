import { expect, onTestFinished, test, vi } from "vitest";
import { loadConfig } from "../../src/git/config/load.js";
import { formatDate, now, parseApproximateDate, parseDate } from "../../src/git/dates.js";
import { formatSignature, identityFor, lenientIdentity } from "../../src/git/identity.js";
import { scratchRepo } from "../support/scratch.js";

const NOW = 1_700_000_000;

function repoAtFixedTime(zone) {
  const repo = scratchRepo();
  Object.assign(repo.env, { TZ: zone, GIT_TEST_DATE_NOW: String(NOW) });
  const clock = vi.spyOn(Date, "now").mockReturnValue(NOW * 1000);
  onTestFinished(() => clock.mockRestore());
  return repo;
}

test.each(["UTC", "America/New_York", "IST-5:30"])("exact dates are read as git reads them in %s", (zone) => {
  const repo = repoAtFixedTime(zone);
  const texts = [
    ...[
      "1112911993 +0200",
      "@1112911993 -0330",
      "@0 +0000",
      "1112911993",
      "@1112911993",
      "Thu, 07 Apr 2005 22:13:13 +0200",
    ],
    ...[
      "2005-04-07T22:13:13",
      "2005-04-07 22:13:13.019",
      "2005-01-07T22:13:13Z",
      "2005-04-07T22:13:13+05:30",
      "2005-04-07 22:13 -07",
    ],
    ...[
      "2005.04.07 22:13:13",
      "04/07/2005 22:13:13",
      "07.04.2005 22:13:13",
      "20050407T221313",
      "Thu Apr 7 22:13:13 2005 -0700",
    ],
    ...["Thu Apr  7 10:13:13 PM PDT 2005", "7 April 2005 12:01 am", "2005-04-07", "yesterday", "nonsense", "12345"],
  ];
  for (const text of texts) {
    const { code, stdout } = repo.tryGit(["var", "GIT_AUTHOR_IDENT"], { env: { GIT_AUTHOR_DATE: text } });
    const parsed = parseDate(text, repo.environment());
    expect(parsed && formatDate(parsed, "raw"), text).toBe(code === 0 ? stdout.split("> ")[1].trim() : undefined);
  }
});

test("approximate dates are read as git reads them, and nonsense is not", () => {
  const repo = repoAtFixedTime("IST-5:30");
  const parse = (text) => parseApproximateDate(text, now(repo.environment()))?.seconds;
  const texts = [
    ...[
      "now",
      "yesterday",
      "2 hours ago",
      "3.days.ago",
      "1 week 2 days ago",
      "two months ago",
      "1 year ago",
      "last week",
    ],
    ...[
      "last friday",
      "noon",
      "midnight",
      "yesterday midnight",
      "yesterday 5pm",
      "10:30",
      "2023-05-01",
      "May 3",
      "Dec 25",
      "never",
    ],
    ...["2023-05-01 10:00:00 +0100", "1600000000", "90 seconds ago", "3 May 2021"],
  ];
  for (const text of texts) expect(`--max-age=${parse(text)}`, text).toBe(repo.git("rev-parse", `--since=${text}`));
  for (const text of ["", "soon", "2 parsecs ago", "25:61", "2023-13-45"]) expect(parse(text), text).toBeUndefined();
});

test("every mode prints what git prints", () => {
  const repo = repoAtFixedTime("America/New_York");
  const ages = [-5, 1, 89, 90, 5400, 130_000, 3e5, 1.3e6, 7e6, 3.1e7, 3.2e7, 5e7, 2e8];
  const dates = ages.map((age, at) => ({ seconds: NOW - age, offset: [0, -300, 330][at % 3] }));
  const input = dates
    .map((date) => `commit refs/heads/main\ncommitter C <c> ${formatDate(date, "raw")}\ndata 0\n`)
    .join("");
  repo.tryGit(["fast-import"], { input });
  const modes = [
    "default",
    "relative",
    "local",
    "iso",
    "iso8601-strict",
    "iso-local",
    "rfc2822",
    "short",
    "raw",
    "raw-local",
    "unix",
    "human",
  ];
  modes.push(
    "format:%a %A %b %B %c %C %d %D %e %F %g %G %H %I %j %k %l %m %M %p %r %S %u %U %V %w %W %y %z %Z %% %-d %Q",
    "format-local:%T",
  );
  for (const mode of modes) {
    const actual = dates.map((date) => formatDate(date, mode, repo.environment()));
    // Git 2.39 still writes UTC as +00:00.
    const expected = repo.git("log", "--format=%cd", `--date=${mode}`).replaceAll("+00:00", "Z");
    expect(actual.reverse().join("\n"), mode).toBe(expected);
  }
  expect(() => formatDate(dates[0], "sundial")).toThrow("unknown date format sundial");
});

test("an identity comes from where git takes it, and a missing one stops only commits", () => {
  const repo = scratchRepo();
  const surroundings = () => [loadConfig(repo.environment()), repo.environment()];
  Object.assign(repo.env, {
    GIT_AUTHOR_NAME: undefined,
    GIT_AUTHOR_EMAIL: undefined,
    GIT_COMMITTER_NAME: ' "Zoë <Z>, ',
  });
  repo.git("config", "--global", "user.useConfigOnly", "true");
  expect(() => identityFor("author", ...surroundings())).toThrow(/author identity unknown/);
  repo.git("config", "--global", "user.name", "User");
  repo.git("config", "--global", "user.email", "user@example.com");
  repo.git("config", "--global", "author.email", "<own@example.com>");
  expect(formatSignature(identityFor("author", ...surroundings()))).toBe(repo.git("var", "GIT_AUTHOR_IDENT"));
  expect(formatSignature(identityFor("committer", ...surroundings()))).toBe(repo.git("var", "GIT_COMMITTER_IDENT"));

  Object.assign(repo.env, { GIT_COMMITTER_NAME: "", GIT_COMMITTER_DATE: "nonsense" });
  expect(() => identityFor("committer", ...surroundings())).toThrow(/empty ident name/);
  expect(lenientIdentity(...surroundings()).email).toBe("committer@example.com");
});
