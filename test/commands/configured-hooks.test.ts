// Hooks that are kept in the settings. Git 2.39 has none, so these tests state the results themselves.
import { expect, test } from "vitest";
import { reel, smallRepo, stateOf, tryReel } from "../support/reel.js";

const COMMIT = ["commit", "--allow-empty", "-m", "x"];

/** A repository with these `hook.` settings, in this order, and a pre-commit file that notes its call. */
function repoWith(...settings) {
  const repo = smallRepo();
  const sections = settings.map((line) => line.replace(/^([^.]*)\./, '[hook "$1"]\n'));
  repo.write({
    ".git/config": `${repo.read(".git/config")}${sections.join("\n")}\n`,
    ".git/hooks/pre-commit": "#!/bin/sh\necho file >>../calls\n",
  });
  repo.sh("chmod +x .git/hooks/pre-commit");
  return repo;
}

const noting = (...names) => names.map((name) => `${name}.command = echo ${name} >>../calls`);
const onCommit = (...names) => names.map((name) => `${name}.event = pre-commit`);

test.each([
  ["in the order of their events, and the file last", onCommit("b", "a"), "b a file"],
  ["once, where the event is named last", onCommit("a", "b", "a"), "b a file"],
  ["unless an empty event has cleared the list", [...onCommit("a", "b"), "a.event ="], "b file"],
  ["unless turned off", [...onCommit("a", "b"), "b.enabled = false"], "a file"],
  ["unless their event is turned off", [...onCommit("a"), "pre-commit.enabled = false"], undefined],
  ["with the last command", [...onCommit("a"), "a.command = echo later >>../calls"], "later file"],
  ["for each of their events", [...onCommit("a"), "a.event = post-commit"], "a file a"],
])("hooks run %s", async (_, settings, expected) => {
  const repo = repoWith(...noting("a", "b"), ...settings);
  await reel(repo, ...COMMIT);
  expect(repo.read("../calls")?.trim().replaceAll("\n", " ")).toBe(expected);
});

test("one hook that fails stops the commit, and the others still run", async () => {
  const repo = repoWith("a.command = false", ...onCommit("a"));
  const before = stateOf(repo);
  expect((await tryReel(repo, COMMIT)).code).toBe(1);
  expect([stateOf(repo), repo.read("../calls")]).toEqual([before, "file\n"]);
});

test("each hook gets the arguments and all the input", async () => {
  const command = (name) => `${name}.command = cat >>../rewritten && echo >>../rewritten`;
  const repo = repoWith(...["a", "b"].flatMap((name) => [command(name), `${name}.event = post-rewrite`]));
  const old = repo.git("rev-parse", "HEAD");
  await reel(repo, ...COMMIT, "--amend");
  expect(repo.read("../rewritten")).toBe(`${old} ${repo.git("rev-parse", "HEAD")}\namend\n`.repeat(2));
});

test("a hook without a command is refused by name before anything changes", async () => {
  const repo = repoWith("a.event = post-checkout");
  const before = stateOf(repo);
  const { code, stderr } = await tryReel(repo, ["switch", "-c", "new"]);
  expect([code, stateOf(repo)]).toEqual([128, before]);
  expect(stderr).toContain("hook.a.command");
});

test("reference-transaction can forbid a change as `preparing`, before the ref is locked", async () => {
  const repo = repoWith("a.event = reference-transaction", "a.command = sh ../guard");
  repo.write({ "../guard": "echo $1 $(ls .git/refs/heads) >>../calls; [ $1 != preparing ]" });
  const before = stateOf(repo);
  expect((await tryReel(repo, ["branch", "new"])).code).toBe(128);
  expect([stateOf(repo), repo.read("../calls")]).toEqual([before, "preparing main\naborted main\n"]);
});
