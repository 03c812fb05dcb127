// The console blocks of the README and the recipes are read from the Markdown, run, and compared with what they show.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { reel, tryReel } from "../support/reel.js";
import { scratchRepo } from "../support/scratch.js";
import { stopWatcherAtEnd } from "../support/watching.js";

const REBASED_WITH_A_CONFLICT = [
  `git switch -c topic; echo plan > plan.txt; git add .; git commit -m "Add a plan"
     echo topic > notes.txt; git commit -am "Reword the notes"
     git switch main; echo main > notes.txt; git commit -am "Extend the notes"; git switch topic`,
  "reel rebase main",
  "echo wrong > notes.txt",
  "reel add notes.txt",
  "reel rebase --continue",
];

/** What has happened before each block, by its heading, in a repository with one commit and a log. */
const BEFORE = {
  reel: ["echo two > notes.txt", "reel add notes.txt", "echo three > notes.txt"],
  "I reset away my work": [
    "echo two > notes.txt",
    "reel commit -am More",
    "echo an edit that was never staged > notes.txt",
  ],
  "I staged over a version I wanted": [],
  "One pick of my rebase went wrong": REBASED_WITH_A_CONFLICT,
  "I want my branch as it was before the rebase": REBASED_WITH_A_CONFLICT,
  "I dropped a stash": [
    "echo 1 > notes.txt",
    "reel stash -m first",
    "reel stash drop",
    "echo 2 > notes.txt",
    "reel stash -m second",
  ],
  "I deleted a branch": ["reel branch topic"],
  "A script wrecked my tree": [
    `echo 'for file in *.txt; do : > "$file"; done' > tidy.sh; echo an untracked idea > ideas.txt`,
  ],
  "I cleaned away a file": ["echo an untracked idea > ideas.txt"],
};

const blocks = ["README.md", "docs/recipes.md"].flatMap((page) =>
  readFileSync(new URL(`../../${page}`, import.meta.url), "utf8")
    .split(/^#+ /m)
    .flatMap((section) =>
      [...section.matchAll(/^```console\n(.*?)^```/gms)].map(([, shown]) => [section.split("\n")[0], shown]),
    ),
);

/** Runs a line as a shell would, but reel itself in this process. */
async function run(repo, line) {
  const [, words, filter] = /^reel (.*?)(?: \| (.*))?$/.exec(line) ?? [];
  const { stdout, stderr } = words ? await tryReel(repo, words.split(" ")) : repo.spawn("bash", ["-ec", line]);
  return (filter ? repo.spawn("bash", ["-ec", filter], { input: stdout }).stdout : stdout) + stderr;
}

const withoutIdsAndTimes = (text) =>
  text.replace(/\b[0-9a-f]{7,40}\b/g, "ID").replace(/\d{4}-\d\d-\d\d \d\d:\d\d:\d\d|\d+ seconds? ago/g, "TIME");

test("the manual has a console block for each accident", () => {
  expect(blocks.map(([heading]) => heading)).toEqual(Object.keys(BEFORE));
});

test.each(blocks)("the manual shows real output under '%s'", async (heading, shown) => {
  const repo = scratchRepo();
  stopWatcherAtEnd(repo);
  for (const role of ["AUTHOR", "COMMITTER"])
    Object.assign(repo.env, { [`GIT_${role}_NAME`]: "you", [`GIT_${role}_EMAIL`]: "you@example.com" });
  repo.commit("Start the notes", { "notes.txt": "one\n" });
  await reel(repo, "init");
  for (const line of BEFORE[heading]) await run(repo, line);
  let transcript = "";
  for (const [prompted, line] of shown.matchAll(/^\$ (.*)\n/gm)) transcript += prompted + (await run(repo, line));
  transcript = transcript.replace(repo.root, "/home/you/notes").replace("bash under node", "bash");
  expect(withoutIdsAndTimes(transcript)).toBe(withoutIdsAndTimes(shown));
});
