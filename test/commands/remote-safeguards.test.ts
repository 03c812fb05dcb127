import { describe, expect, test } from "vitest";
import { words } from "../support/cases.js";
import { reel, smallRepo, smallTwins, tryReel } from "../support/reel.js";
import { httpServer, proxyServer } from "../support/servers.js";

const SERVER = `git clone -q --bare --template= . ../server
git remote add origin ../server; git fetch -q; git branch -qu origin/main`;
const refsIn = (repo, path) =>
  repo
    .git("-C", path, "for-each-ref")
    .split("\n")
    .filter((line) => !line.includes("refs/reel/"));
const fails = (message) => ({ code: 128, stderr: expect.stringContaining(message) });

/** Each step is a shell script for both twins, or the exit code and the command that git and reel must agree on. */
async function agree(script, steps, others = ["../server"]) {
  const twins = smallTwins(`${SERVER}; ${script}`);
  for (const step of steps) {
    if (typeof step === "string") {
      twins.sh(step);
      continue;
    }
    const [code, command] = step;
    await twins.run(words(command), { code });
    for (const path of others) expect(refsIn(twins.actual, path), command).toEqual(refsIn(twins.expected, path));
  }
}

function withServer(script = ":") {
  const repo = smallRepo();
  repo.sh(`${SERVER}; git commit -q --allow-empty -m third; ${script}`);
  return repo;
}

describe("a lease that a background fetch renewed", () => {
  const RENEWED = `git -C ../server update-ref refs/heads/main $(git -C ../server commit-tree -p main -m theirs main^{tree})
    git commit -q --amend --allow-empty -m mine; git fetch -q; git config push.useForceIfIncludes true`;

  test("holds only once the branch has had the remote's commit", () =>
    agree(RENEWED, [
      [1, "push --porcelain --force-with-lease"],
      [1, "push --porcelain --force-with-lease=main origin HEAD"],
      [1, "-c push.useForceIfIncludes=false push --porcelain --force-with-lease --force-if-includes"],
      [1, "push --force-with-lease origin :main"],
      [0, "push -n --force-with-lease --no-force-if-includes"],
      [0, "push -n --force-with-lease=main:origin/main"],
      "git reset -q --hard origin/main; git commit -q --amend --allow-empty -m reworded",
      [0, "push --porcelain --force-with-lease"],
    ]));

  test("is judged by the branch that is pushed, not by one of the destination's name", async () => {
    const repo = withServer(`${RENEWED}; git branch topic; git reset -q --hard origin/main`);
    const { code, stderr } = await tryReel(repo, words("push --force-with-lease origin topic:main"));
    expect([code, stderr]).toEqual([1, expect.stringContaining("remote ref updated since checkout")]);
  });
});

describe("submodules", () => {
  const SUBMODULE = `git clone -q --bare --template= . ../lib; git clone -q --template= ../lib sub
    git -C sub remote set-url origin ../../lib; git config -f .gitmodules submodule.sub.path sub
    git -C sub commit -q --allow-empty -m inner; git add -A 2>/dev/null; git commit -qm outer`;
  const BOTH = ["../server", "../lib"];

  test("check refuses until the commit is on a remote, wherever the submodule has moved", () =>
    agree(
      `${SUBMODULE}; git config push.recurseSubmodules check`,
      [
        [128, "push"],
        "git mv sub moved; git commit -qm move",
        [128, "push origin HEAD~:main"],
        "git -C moved push -q",
        [0, "push"],
      ],
      BOTH,
    ));

  test("on-demand pushes them first, and only pushes nothing else", () =>
    agree(
      SUBMODULE,
      [
        [0, "-c push.recurseSubmodules=on-demand push -n"],
        [0, "-c push.recurseSubmodules=only push"],
        "git -C sub commit -q --allow-empty -m more; git commit -qam more; git branch side",
        [128, "-c submodule.recurse=true push origin side"],
        [0, "-c push.recurseSubmodules=check -c submodule.recurse=true push"],
      ],
      BOTH,
    ));

  test("a submodule whose push is rejected holds back the superproject", () =>
    agree(
      `${SUBMODULE}; git -C ../lib config receive.hideRefs refs/heads`,
      [[128, "-c submodule.recurse=true push"]],
      BOTH,
    ));
});

describe("a mirror", () => {
  const MIRROR = `git config remote.origin.mirror true; git config --unset remote.origin.fetch
    git -C ../server branch gone main; git tag v1; git commit -q --amend --allow-empty -m again`;

  test("gets every ref, by force, and loses the others", () =>
    agree(MIRROR, [[0, "push"], "git branch new", [0, "-c remote.origin.push=refs/heads/*:refs/heads/* push"]]));

  test("takes no refspecs, and keeps reel's own refs", async () => {
    const repo = withServer(`${MIRROR}; git -C ../server update-ref refs/reel/logs/other main`);
    expect(await tryReel(repo, words("push origin main"))).toMatchObject(fails("remote.origin.mirror"));
    await reel(repo, "push");
    expect(repo.git("-C", "../server", "for-each-ref")).toContain("refs/reel/logs/other");
  });
});

describe("the settings of a repository that is reached by its path", () => {
  test("hidden refs are neither fetched nor changed", () =>
    agree(
      `cd ../server; for b in a/x a/open ab up; do git branch $b main; done
       git config transfer.hideRefs refs/heads/a/; git config --add transfer.hideRefs '!refs/heads/a/open'
       git config uploadpack.hideRefs ^refs/heads/up; git config receive.hideRefs refs/heads/main
       cd ../repo; git commit -q --allow-empty -m third`,
      [
        [0, "fetch"],
        [128, "fetch origin up"],
        [1, "push --porcelain origin main"],
        [1, "push origin main:a/x main:a/open main:up"],
        [1, "push --porcelain origin :refs/heads/a/x"],
        [0, "push --porcelain origin :refs/heads/absent"],
      ],
    ));

  test.each([
    ["receive.maxInputSize", "20", "push"],
    ["receive.advertiseAtomic", "false", "push --atomic"],
    ["receive.advertisePushOptions", "false", "push -o x"],
    ["receive.procReceiveRefs", "m:refs/heads", "push"],
  ])("%s stops a push by name", async (name, value, command) => {
    const repo = withServer(`git -C ../server config ${name} ${value}`);
    const before = refsIn(repo, "../server");
    const { code, stderr } = await tryReel(repo, words(command));
    expect([code > 0, stderr]).toEqual([true, expect.stringContaining(name)]);
    expect(refsIn(repo, "../server")).toEqual(before);
  });
});

test("a push that should be signed is refused, and if-asked only where the remote asks", async () => {
  const repo = withServer();
  const push = (value, ...settings) => tryReel(repo, ["-c", `push.gpgSign=${value}`, ...settings, "push"]);
  expect(await push("true")).toMatchObject(fails("push.gpgSign"));
  repo.git("-C", "../server", "config", "receive.certNonceSeed", "seed");
  expect(await push("if-asked")).toMatchObject(fails("push.gpgSign"));
  expect(await push("if-asked", "-c", "remote.origin.receivepack=git receive-pack")).toMatchObject(
    fails("push.gpgSign"),
  );
  expect(repo.git("-C", "../server", "rev-parse", "main")).toBe(repo.git("rev-parse", "main~"));
  repo.git("-C", "../server", "config", "--unset", "receive.certNonceSeed");
  expect(await push("if-asked")).toMatchObject({ code: 0 });
});

test.each([
  ["a path", ""],
  ["SSH", "host:"],
])("uploadpack and receivepack name the programs for %s", async (_name, host) => {
  const repo = withServer();
  const ssh = 'f() { sh -c "$2"; }; f';
  Object.assign(repo.env, { GIT_SSH_COMMAND: ssh, GIT_SSH_VARIANT: "simple" });
  repo.write({ "../wrap": 'echo "$1 $GIT_SSH_COMMAND" >>../ran; exec git "$@"\n' });
  repo.git("config", "remote.origin.url", `${host}../server`);
  for (const verb of ["upload", "receive"]) repo.git("config", `remote.origin.${verb}pack`, `sh ../wrap ${verb}-pack`);
  await reel(repo, "push");
  await reel(repo, "fetch", "origin", "main:copy");
  expect(repo.read("../ran")).toBe(`receive-pack ${ssh}\nupload-pack ${ssh}\n`);
  expect(repo.git("rev-parse", "copy")).toBe(repo.git("rev-parse", "main"));
});

test("a remote's proxy beats http.proxy, in a clone too, and an empty one means none", async () => {
  const repo = withServer();
  const [server, proxy] = await Promise.all([httpServer(repo.home), proxyServer()]);
  await reel(
    repo,
    "-c",
    `remote.origin.proxy=${proxy.url}`,
    "-c",
    "http.proxy=",
    "clone",
    `${server.url}/server`,
    "../c",
  );
  expect(proxy.takeRequests()).not.toEqual([]);
  repo.git("config", "remote.origin.url", `${server.url}/server`);
  await reel(repo, "-c", "remote.origin.proxy=", "-c", `http.proxy=${proxy.url}`, "push");
  repo.git("config", "remote.origin.proxy", proxy.url.replace("://", "://ann:secret@"));
  expect(await tryReel(repo, words("-c http.proxyAuthMethod=digest fetch"))).toMatchObject(fails("proxyAuthMethod"));
  expect(proxy.takeRequests()).toEqual([]);
});

test("remote.NAME.vcs and clone.rejectShallow refuse by name", async () => {
  const repo = withServer("git clone -q --depth 1 file://$PWD ../shallow");
  expect(await tryReel(repo, words("-c remote.origin.vcs=hg push"))).toMatchObject(fails("remote.origin.vcs"));
  const clone = (from) => tryReel(repo, words(`-c clone.rejectShallow=true clone ${from} ../copy`));
  expect(await clone("../shallow")).toMatchObject(fails("clone.rejectShallow"));
  expect(await clone("../server")).toMatchObject({ code: 0 });
});
