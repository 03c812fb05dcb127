import { expect, test } from "vitest";
import { IN_THE_WAY, started, statusText } from "./support.js";

async function pair() {
  const repo = await started();
  const peer = await started(repo.home, "peer");
  await repo.quietly("add-remote origin ../peer/.gitlet");
  return [repo, peer];
}

test("naming remotes, and fetching", async () => {
  const [repo, peer] = await pair();
  await repo.refuses("add-remote origin x", "A remote with that name already exists.");
  await repo.refuses("rm-remote none", "A remote with that name does not exist.");
  await repo.quietly("add-remote lost ../lost/.gitlet");
  for (const command of ["fetch", "push", "pull"])
    for (const name of ["none", "lost"]) await repo.refuses(`${command} ${name} master`, "Remote directory not found.");
  for (const command of ["fetch", "pull"])
    await repo.refuses(`${command} origin x`, "That remote does not have that branch.");

  const first = await peer.save("one", { f: "1" });
  const second = await peer.save("two", { f: "2" });
  await repo.quietly("branch origin");
  await repo.refuses("fetch origin master", "Incorrect operands.");
  await repo.quietly("rm-branch origin", "fetch origin master");
  expect(repo.files()).toEqual({});
  await repo.quietly("checkout origin/master");
  expect(await repo.run("log")).toBe(await peer.run("log"));

  await peer.quietly(`reset ${first}`);
  repo.write({ n: "n" });
  await repo.quietly("add n", "fetch origin master", "rm-remote origin");
  expect(await repo.head()).toBe(first);
  expect(await repo.run("status")).toBe(
    statusText({ branches: ["master", "*origin/master"], staged: ["n"], modified: ["f (modified)"] }),
  );
  expect(await repo.run("find", "two")).toBe(`${second}\n`);
  await repo.refuses("fetch origin master", "Remote directory not found.");
  await repo.verify();
});

test("pulling and pushing, and undoing both", async () => {
  const [repo, peer] = await pair();
  await peer.save("theirs", { p: "p" });
  const ours = await repo.save("ours", { f: "f" });
  await repo.refuses("push origin master", "Please pull down remote changes before pushing.");
  await repo.quietly("pull origin master");
  expect(await repo.run("log")).toContain("\nMerged origin/master into master.\n");
  await repo.reel("undo");
  expect([await repo.head(), repo.files(), await repo.run("status")]).toEqual([ours, { f: "f" }, statusText()]);

  repo.write({ p: "mine" });
  expect(await repo.run("pull", "origin", "master")).toBe(`${IN_THE_WAY}\n`);
  expect(await repo.run("status")).toBe(statusText({ branches: ["*master", "origin/master"], untracked: ["p"] }));
  repo.write({ p: null });
  await repo.quietly("pull origin master");

  peer.write({ f: "untracked" });
  await repo.refuses("push origin master", IN_THE_WAY);
  expect(peer.read("f")).toBe("untracked");
  peer.write({ f: null, p: "edit" });
  await repo.quietly("push origin master");
  expect([await peer.run("log"), peer.files()]).toEqual([await repo.run("log"), { f: "f", p: "p" }]);
  await peer.reel("undo");
  expect(peer.files()).toEqual({ p: "edit" });
  await repo.quietly("push origin new");
  expect(await peer.run("status")).toBe(statusText({ branches: ["master", "*new"] }));
  await repo.verify();
  await peer.verify();
});
