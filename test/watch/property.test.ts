// Random git commands, edits and deletions in a watched repository, with no pause before git's commands.
import { expect } from "vitest";
import { expectSound } from "../support/crash.js";
import { property } from "../support/property.js";
import { reel, smallRepo } from "../support/reel.js";
import { expectTrueStatus, watched, wholeState } from "../support/watching.js";

const PATHS = ["f", "d/g", "e/h", "n", "d/n", "u/v/w", "d", "u", "e/h/x", "$'caf\\351'"];
const BRANCHES = ["main", "a", "b"];

function actions(random) {
  const [path, branch] = [() => random.pick(PATHS), () => random.pick(BRANCHES)];
  const revision = () => random.pick([...BRANCHES, "HEAD", "HEAD~"]);
  const text = () => `text ${random.below(1e6)}`;
  const create = (name) => `mkdir -p $(dirname ${name}) && echo ${text()} >>${name}`;
  const edits = [
    () => create(path()),
    () => create(path()),
    () => create(random.pick(["x.key", "build/out"])),
    () => `sed -i '1i ${text()}' ${path()}`,
    () => `test -f f && chmod ${random.pick(["+x", "-x"])} f`,
    () => `ln -s ${text().slice(5)} link`,
  ];
  const commands = [
    () => `add ${random.pick([path(), "-A", "-A", "-N .", "-f x.key"])}`,
    () => `commit ${random.pick(["", "-a", "-a", "--amend"])} -m '${text()}'`,
    () => `commit -a -m '${text()}'`,
    () => `reset ${random.pick(["--hard", "--hard", "--soft", "--mixed", "--merge", "--keep"])} ${revision()}`,
    () =>
      `checkout ${random.pick([".", `-- ${path()}`, `${revision()} -- ${path()}`, `-f ${branch()}`, `-m ${branch()}`])}`,
    () => `switch ${random.pick([branch(), `-C ${branch()}`, `--detach ${revision()}`])}`,
    () => `restore ${random.pick(["", "--staged", "-SW", `-s ${revision()}`])} ${random.pick([path(), "."])}`,
    () => `clean ${random.pick(["-f", "-fd", "-fdx", "-fdX"])}`,
    () => `rm ${random.pick(["-rf", "-r --cached"])} ${path()}`,
    () => `mv -f ${path()} ${random.pick(["f", "n", "e", "moved"])}`,
    () => `stash ${random.pick(["", "-u", "-a", "-k", `push ${path()}`, "pop", "pop", "apply --index", "drop"])}`,
    () => `${random.pick(["merge", "rebase", "rebase --autostash", "cherry-pick", "revert"])} ${revision()}`,
    () => `${random.pick(["merge", "rebase", "cherry-pick"])} ${random.pick(["--abort", "--continue"])}`,
    () => random.pick([`branch -D ${branch()}`, `branch -f ${branch()} ${revision()}`, "tag -f t", "tag -d t"]),
  ];
  return {
    edit: () => random.pick(edits)(),
    command: () => `git ${random.pick(commands)()}`,
    deletion: () => `rm -r ${path()}`,
  };
}

property("undo and redo give exactly the states before and after, and status stays true", 4, async (random) => {
  const next = actions(random);
  const repo = smallRepo();
  repo.sh("mkdir -p .git/info; printf '*.key\\nbuild/\\n' >.git/info/exclude; git branch a; git branch b HEAD~");
  await watched(repo);
  const script = [];
  const run = (line) => script.push(line) && repo.spawn("bash", ["-c", line]);
  let checks = 0;
  for (let round = 0; round < 30; round++) {
    for (let count = random.below(3); count > 0; count--) run(next.edit());
    const isDeletion = random.below(7) === 0;
    // A file is safe from the shell once the watcher has seen it. This waits for that.
    if (isDeletion) await reel(repo, "watch", "status");
    const before = wholeState(repo);
    const line = isDeletion ? next.deletion() : next.command();
    expect(run(line).stderr, script.join("\n")).not.toMatch(/warning: reel/);
    const after = wholeState(repo);
    if (random.below(3) === 0) await expectTrueStatus(repo, script.join("\n"));
    if (JSON.stringify(before) === JSON.stringify(after)) continue;
    const label = `${script.join("\n")}\n${await reel(repo, "undo")}\n${await reel(repo, "ops", "-n", "4")}`;
    expect(wholeState(repo), label).toEqual(before);
    await reel(repo, "redo");
    expect(wholeState(repo), label).toEqual(after);
    checks++;
  }
  expect(checks).toBeGreaterThan(3);
  await reel(repo, "ops");
  await expectSound(repo);
});
