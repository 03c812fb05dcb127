import { expect, test } from "vitest";
import { twinCases, words } from "../support/cases.js";
import { reel, smallRepo, tryReel } from "../support/reel.js";

const COMMIT = 'c() { echo "$2" >$1; git add $1; git commit -qm "$1 $2"; }';
const NOTED = `${COMMIT}; git checkout -qb side main~; c x 1; git notes add -m one; c y 1; git notes add -m two
  git config notes.rewriteRef 'refs/notes/*'`;
const CLASH = `${COMMIT}; git checkout -qb side; c a side; git checkout -q main; c a main`;

function repoWith(script) {
  const repo = smallRepo();
  repo.sh(script);
  return repo;
}

twinCases([
  ["a note follows an amended commit", NOTED, "commit -q --amend -m reworded"],
  ["notes follow rebased commits", NOTED, "rebase -q main"],
  [
    "notes.rewrite turns the copying off",
    NOTED,
    "-c notes.rewrite.amend=false commit -q --amend -m reworded",
    "-c notes.rewrite.rebase=false rebase -q main",
  ],
  [
    "a stopped pick puts its list of conflicts below the scissors",
    `${CLASH}; git config commit.cleanup scissors`,
    "cherry-pick side => 1",
    "add a",
    "commit -q",
  ],
]);

test.each([
  ["concatenate", "two\n\none"],
  ["overwrite", "one"],
  ["ignore", "two"],
  ["cat_sort_uniq", "one\ntwo"],
])("the notes of squashed commits are joined by %s, and undo takes them back", async (mode, joined) => {
  const repo = repoWith(`${NOTED}; git notes add -f -m two HEAD~; git notes add -f -m one HEAD`);
  const before = repo.git("rev-parse", "refs/notes/commits");
  repo.git("config", "sequence.editor", "sed -i.bak 2s/pick/fixup/");
  await reel(repo, ...words(`-c notes.rewriteMode=${mode} rebase -i HEAD~2`));
  expect(repo.git("notes", "show")).toBe(joined);
  await reel(repo, "undo");
  expect(repo.git("rev-parse", "refs/notes/commits")).toBe(before);
});

test("with core.commentChar=auto, the list of conflicts stays out of the message", async () => {
  const repo = repoWith(`${CLASH}; git config core.commentChar auto`);
  expect((await tryReel(repo, ["rebase", "side"])).code).toBe(1);
  await reel(repo, "add", "a");
  await reel(repo, "rebase", "--continue");
  expect(repo.git("log", "-1", "--format=%B").trim()).toBe("a main");
});

test("a branch is not made from a ref that two remotes claim, unless it tracks nothing", async () => {
  const repo = repoWith("for r in p q; do git config remote.$r.fetch refs/heads/$r:refs/heads/main; done");
  const { code, stderr } = await tryReel(repo, words("branch n main"));
  expect([code, stderr]).toEqual([128, expect.stringContaining("ambiguous information")]);
  await reel(repo, ...words("branch --no-track n main"));
  expect(repo.git("rev-parse", "n")).toBe(repo.git("rev-parse", "main"));
});

test("a bad colour for the graph draws a warning, and the log is still shown", async () => {
  const repo = smallRepo();
  const args = words("-c log.graphColors=nope log --color --graph --format=%s");
  const { code, stdout, stderr } = await tryReel(repo, args);
  expect([code, stdout, stderr]).toEqual([0, "* second\n* first\n", expect.stringContaining("'nope'")]);
});
