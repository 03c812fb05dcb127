// Everyday accidents with stock git and the shell. One undo gives back exactly what was there, and redo what came of it.
import { expect, test } from "vitest";
import { expectSound } from "../support/crash.js";
import { operationsOf, reel, smallRepo, tryReel } from "../support/reel.js";
import { watched, wholeState } from "../support/watching.js";

const HISTORY = `printf '*.key\\nbuild/\\n' >.gitignore; git add .; git commit -qm ignore; git tag -am v v1
git switch -qc side HEAD~2; echo side >f; echo theirs >my.key; mkdir build; echo theirs >build/out; git add .; git commit -qm side
git switch -qc ahead main; echo more >>e/h; git commit -qam more; git switch -qc clash main~2; echo clash >f; git commit -qam clash
git switch -q main; echo stashed >e/h; git stash -q; git clone -q --bare . ../origin; git remote add origin ../origin; git fetch -q`;
const DIRTY = `echo staged >d/g; git add d/g; echo unstaged >d/g; echo edit >f; echo new >n; git add n
mkdir -p u/v build; echo untracked >u/v/w; echo secret >my.key; chmod 600 my.key; echo built >build/out; ln -s f link`;
const STRIPPED = `git config filter.strip.clean 'sed /output/d'; echo 'book filter=strip' >.gitattributes
printf 'code\\noutput\\n' >book; git add .; git commit -qm book`;
const RESOLVING = (command) => `git ${command} clash >/dev/null 2>&1 || echo resolved >f`;

/** What is there, and what is typed. Only before a command that git does not announce has the watcher time to look. */
const ACCIDENTS = [
  [DIRTY, "git reset --hard"],
  [DIRTY, "git reset --hard HEAD~2"],
  [DIRTY, "git reset HEAD~"],
  [DIRTY, "git checkout ."],
  [DIRTY, "git checkout -- f"],
  [DIRTY, "git checkout HEAD~2 -- ."],
  [DIRTY, "git checkout -f side"],
  [DIRTY, "git switch --discard-changes ahead"],
  [DIRTY, "git restore ."],
  [DIRTY, "git restore --staged --worktree ."],
  [DIRTY, "git restore --source=side ."],
  [DIRTY, "git clean -fd"],
  [DIRTY, "git clean -fdx"],
  [DIRTY, "git rm -rf d f"],
  [DIRTY, "git mv -f d/g f"],
  [DIRTY, "git mv d u"],
  [DIRTY, "git add -A"],
  [DIRTY, "git commit -a --amend -m amended"],
  [DIRTY, "git stash -u"],
  [DIRTY, "git stash -a"],
  [DIRTY, "git stash push f"],
  [DIRTY, "git stash pop"],
  [`${DIRTY}; git stash -qa`, "git stash pop"],
  [DIRTY, "yes | git checkout -p"],
  [DIRTY, "git read-tree -u --reset side"],
  [DIRTY, "git checkout-index -af"],
  [DIRTY, "git -c alias.nuke='!git reset --hard && git clean -fd' nuke"],
  [DIRTY, "git rebase --autostash ahead"],
  [DIRTY, "git pull origin ahead"],
  [DIRTY, "git branch -D side"],
  [DIRTY, "git branch -f side main"],
  [DIRTY, "git tag -d v1"],
  [DIRTY, "git stash drop"],
  [DIRTY, "git stash clear"],
  ["echo secret >my.key", "git switch side"],
  ["echo edit >d/g", "git merge clash"],
  [":", "git rebase clash"],
  [RESOLVING("merge"), "git merge --abort"],
  [RESOLVING("merge"), "git checkout --theirs f"],
  [RESOLVING("merge"), "git checkout -m f"],
  [RESOLVING("rebase"), "git rebase --abort"],
  [RESOLVING("rebase"), "git rebase --skip"],
  [RESOLVING("cherry-pick"), "git cherry-pick --abort"],
  [DIRTY, "rm -rf d u", "unannounced"],
  [DIRTY, "mv u/v/w f", "unannounced"],
  [DIRTY, "git diff | git apply -R", "unannounced"],
  [STRIPPED, "git reset --hard HEAD~"],
  [STRIPPED, "rm book", "unannounced"],
  ["echo 'f eol=crlf' >.gitattributes; printf 'a\\r\\nb\\n' >f; git add . 2>/dev/null", "git reset --hard"],
  [DIRTY, ": >f", "unannounced"],
  [DIRTY, "git -c core.fsmonitor=false reset --hard HEAD~2", "unannounced"],
  [DIRTY, "git -c core.fsmonitor=false checkout .", "unannounced"],
  [DIRTY, "git -c core.fsmonitor=false rm -rf d", "unannounced"],
];

test.each(ACCIDENTS.map(([setup, line, isUnannounced]) => [line, setup, isUnannounced]))(
  "one undo takes back `%s`",
  async (line, setup, isUnannounced) => {
    const repo = smallRepo();
    repo.sh(HISTORY);
    await watched(repo);
    repo.sh(setup);
    if (isUnannounced) await reel(repo, "watch", "status");
    const before = wholeState(repo);
    expect(repo.spawn("bash", ["-c", line]).stderr).not.toContain("reel");
    const after = wholeState(repo);
    expect(after).not.toEqual(before);

    const undone = await tryReel(repo, ["undo"]);
    expect(undone).toMatchObject({ code: 0, stderr: "" });
    expect(wholeState(repo), undone.stdout + (await reel(repo, "ops"))).toEqual(before);
    expect(undone.stdout).not.toMatch(/saved your later|never saw|left as/);
    await reel(repo, "redo");
    expect(wholeState(repo)).toEqual(after);
    expect((await operationsOf(repo)).slice(-2).map(({ command }) => command)).toEqual(["undo", "redo"]);
    await expectSound(repo);
  },
);
