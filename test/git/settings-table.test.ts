// docs/settings.md is the table of settings. These tests hold it to Git's list and to the source.
import * as fs from "node:fs";
import { expect, test } from "vitest";
import { REFUSED, WARNED } from "../../src/git/config/unhonoured.js";
import { scratchRepo } from "../support/scratch.js";

/** Settings that `git help --config` leaves out, or that came after the oldest git which the tests run with. */
const UNLISTED =
  `attr.tree core.commentString credential.interactive diff.dstPrefix diff.srcPrefix extensions.refStorage
  fetch.all fetch.followRemoteHEAD filter.<driver>.process filter.<driver>.required hook.<name>.command
  hook.<name>.enabled hook.<name>.event index.skipHash init.defaultObjectFormat init.defaultRefFormat merge.default
  pull.autoStash rebase.maxLabelLength rebase.rebaseMerges remote.<name>.followRemoteHEAD stash.index
  trailer.<token>.key trailer.separators`.split(/\s+/);

const read = (path) => fs.readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

/** The names under each heading: in a table, those of the column "Settings". */
const classes = Object.fromEntries(
  read("docs/settings.md")
    .split("\n## ")
    .slice(1)
    .map((part) => {
      const rows = part.match(/^\|.*/gm)?.map((row) => row.split("|").map((cell) => cell.trim()));
      const text = rows?.map((row) => row[rows[0].indexOf("Settings")]).join() ?? part;
      return [part.split("\n")[0], [...text.matchAll(/`(.+?)`/g)].map(([, name]) => name.toLowerCase())];
    }),
);
const classed = Object.values(classes).flat();

const sources = fs
  .readdirSync(new URL("../../src", import.meta.url), { recursive: true })
  .filter((path) => path.endsWith(".ts") && !path.endsWith("unhonoured.ts"))
  .map((path) =>
    read(`src/${path}`)
      .replace(/^\s*(?:\/\/|\/?\*).*/gm, "")
      .toLowerCase(),
  );

/** Where a name is put together far from the place that reads it, the code that asks for it. */
const CALLS = {
  "merge.renames": 'configuredrenames(repo, "merge"',
  "color.status": 'painter(repo, "status")',
  "notes.rewrite.<command>": "`notes.rewrite.$",
  "fetch.fsck.*": "}.fsck.$",
  "receive.fsck.*": "}.fsck.$",
  "receive.fsckobjects": "}.fsckobjects`",
};

/** Whether the source holds the name whole, or one file that asks for settings holds both its section and its key. */
function isRead(name) {
  const parts = name.split(".");
  const [section, key] = [parts[0], parts.at(-1)];
  const hasSection = new RegExp(`["\`^]${section}(?:"|\\\\?\\.)`);
  const hasKey = /^[*<]/.test(key) ? new RegExp(`\`${section}\\.\\$`) : new RegExp(`(?:["\`.]|[{,] )${key}["\`:$]`);
  return sources.some(
    (source) =>
      source.includes(CALLS[name] ?? `"${name}"`) ||
      (source.includes("config") && hasSection.test(source) && hasKey.test(source)),
  );
}

const withoutSubsection = (name) => name.replace(/\..*\./, ".").toLowerCase();
const namesIn = (table) => table.flatMap(({ names }) => names.toLowerCase().split(" "));

test("every setting of Git's is in a class", () => {
  const listed = scratchRepo()
    .git("help", "--config")
    .match(/^\w+\.\S+$/gm);
  expect(listed.length).toBeGreaterThan(500);
  const isClassed = (name) =>
    classed.some((known) => known === name || (known.endsWith(".*") && name.startsWith(known.slice(0, -1))));
  // These two stand for the settings of their section, limited to some URLs.
  const names = [...listed, ...UNLISTED].filter((name) => !name.endsWith(".<url>.*"));
  expect(names.filter((name) => !isClassed(name.toLowerCase()))).toEqual([]);
});

test("no setting is in two classes", () => {
  expect(classed.filter((name, place) => classed.indexOf(name) !== place)).toEqual([]);
});

test("the source reads every setting that is classed as honoured", () => {
  expect(classes.Honoured.filter((name) => !isRead(name))).toEqual([]);
  expect(["core.ignorestat", "rerere.autoupdate"].filter(isRead)).toEqual([]);
});

test("the settings classed as refused or warned of are those that the source names", () => {
  const [refused, warned] = [classes.Refused, classes["Warned of"]].map((names) => names.map(withoutSubsection));
  expect(refused).toEqual(expect.arrayContaining(namesIn(REFUSED)));
  // The rest depend on a URL or on the repository's format, and are refused where that is known.
  expect(refused.filter((name) => !namesIn(REFUSED).includes(name) && !isRead(name))).toEqual([]);
  expect([...warned, ...refused]).toEqual(expect.arrayContaining(namesIn(WARNED)));
  expect(warned.filter((name) => !namesIn(WARNED).includes(name) && !isRead(name))).toEqual([]);
});
