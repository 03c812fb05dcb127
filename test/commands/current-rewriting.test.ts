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

test.each([
  [
    "a pick that became empty",
    `${COMMIT}; git checkout -qb side; c a same; git checkout -q main; c b 1; c a same`,
    "cherry-pick side",
    1,
    "The previous cherry-pick is now empty",
  ],
  [
    "an untracked file in the way",
    `${COMMIT}; git checkout -qb side; c new 1; git checkout -q main; echo mine >new`,
    "merge side",
    1,
    "\tnew\nPlease move or remove them before you merge.\nAborting\n",
  ],
  ["a branch in use elsewhere", "git worktree add -q ../other", "switch other", 128, "already used by worktree at"],
  [
    "a rebase of a named branch that another work tree has too",
    "git worktree add -qf ../other main",
    "rebase -f main~ main",
    128,
    "already used by worktree at",
  ],
  ["a blob among the commits to pick", CLASH, "cherry-pick side main:a", 128, "main:a: can't pick"],
])("%s is refused in words that name it, and HEAD stays", async (_name, script, line, code, phrase) => {
  const repo = repoWith(script);
  const head = repo.git("rev-parse", "HEAD");
  expect(await tryReel(repo, words(line))).toMatchObject({ code, stderr: expect.stringContaining(phrase) });
  expect(repo.git("rev-parse", "HEAD")).toBe(head);
});

test("a merge commit on a pick line stops a rebase before its first step", async () => {
  const repo = repoWith(
    `${COMMIT}; git checkout -qb side main~; c x 1; git merge -q --no-edit main; git checkout -q main`,
  );
  repo.git("config", "sequence.editor", `echo pick ${repo.git("rev-parse", "side")} >>`);
  const { code, stderr } = await tryReel(repo, words("rebase -if main~"));
  expect([code, stderr]).toEqual([1, expect.stringContaining("does not accept the merge commit")]);
  expect(repo.git("rev-parse", "HEAD")).toBe(repo.git("rev-parse", "main~"));
});

test("a branch that moves under --update-refs is left, and the finished rebase exits with 1", async () => {
  const repo = repoWith(
    `${COMMIT}; c x 1; git branch part; c y 1; git config sequence.editor 'sed -i.bak 1s/pick/edit/'`,
  );
  await reel(repo, ...words("rebase -if --update-refs main~2"));
  repo.git("update-ref", "refs/heads/part", "main");
  const moved = repo.git("rev-parse", "part");
  const { code, stderr } = await tryReel(repo, words("rebase --continue"));
  expect([code, stderr]).toEqual([1, expect.stringContaining("with --update-refs:\n\trefs/heads/part")]);
  expect([repo.git("rev-parse", "part"), repo.git("symbolic-ref", "HEAD")]).toEqual([moved, "refs/heads/main"]);
});
