import { expect, test } from "vitest";
import { words } from "../support/cases.js";
import { projectionsOf, reel, smallTwins } from "../support/reel.js";
import { runBoth } from "../support/same-output.js";

test("remote add -f, update and prune do what git does, each as one operation", async () => {
  const { expected, actual } = smallTwins(`git branch a; git branch b; git branch c; git tag v1
    git clone -q --bare --template= . ../server; git config remotes.both 'two one'`);
  // The reflogs differ: reel's name the command that was typed, and git's the fetch that it starts.
  const stateOf = (repo) => [projectionsOf(repo), repo.read(".git/FETCH_HEAD") || null];
  const onServer = (script) => [expected, actual].map((repo) => repo.sh(`cd ../server; ${script}`));
  const run = async (line, streams = ["stdout", "stderr"]) => {
    const [git, own] = await runBoth({ expected, actual }, words(line));
    for (const part of streams) expect(own[part], `${line}\n${own.stderr}`).toBe(git[part]);
    expect(stateOf(actual), line).toEqual(stateOf(expected));
  };
  const runAndUndo = async (line, streams) => {
    const before = [projectionsOf(actual), await reel(actual, "remote")];
    await run(line, streams);
    await reel(actual, "undo");
    expect([projectionsOf(actual), await reel(actual, "remote")], line).toEqual(before);
    await reel(actual, "redo");
  };

  await runAndUndo("remote add -f one ../server");
  await run("remote -v update");
  await run("remote add -f -t c two ../server");
  onServer("git branch d; git branch -f c main~; git branch -D a b");
  await run("remote update both");
  for (const repo of [expected, actual]) repo.git("symbolic-ref", "refs/remotes/one/HEAD", "refs/remotes/one/a");
  await run("remote prune -n one");
  onServer("git branch -D c");
  await runAndUndo("remote prune one two");
  onServer("git branch -D d; git branch c");
  await run("remote add -f broken ../nowhere => 1", ["stdout"]);
  await runAndUndo("remote update -p => 1", ["stdout"]);
  await run("remote update unknown => 1", ["stdout"]);
  await run("remote prune unknown => 128", ["stdout"]);
});
