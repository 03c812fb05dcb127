import { expect, onTestFinished, test } from "vitest";
import { reel, smallRepo, smallTwins, stateOf, tryReel } from "../support/reel.js";

const BRANCHES = `git switch -qc side HEAD~
  for n in a b; do echo $n >$n; git add $n; git commit -qm $n; done
  git switch -qc clash; echo clash >f; git commit -qam clash; echo c >c; git add c; git commit -qm c; git switch -q main`;

// Ed25519 signatures repeat, so equal ids mean equal signatures.
test("SSH signatures are Git's in every command that commits or tags, and pass the audit", async () => {
  const twins = smallTwins(`${BRANCHES}
    for k in key other; do ssh-keygen -qN '' -t ed25519 -f ../$k; echo "$k $(cat ../$k.pub)" >>../signers; done
    git config gpg.format ssh; git config user.signingKey '~/key'; git config gpg.ssh.allowedSignersFile ../signers`);
  const run = (line) => twins.run(line.split(" "), { compare: [] });
  const signers = (count) => twins.actual.git("log", "--first-parent", `-${count}`, "--format=%G?%GS").split("\n");
  await run("commit --allow-empty -S -m signed");
  twins.actual.git("verify-commit", "HEAD");
  await run("commit --allow-empty --amend -m rewritten");
  await run("cherry-pick -S../other side~ side");
  await run("revert -S --no-edit HEAD");
  await run("-c commit.gpgSign merge side -m merged");
  expect(signers(5)).toEqual(["Gkey", "Gkey", "Gother", "Gother", "N"]);
  await run("tag -s -m one v1");
  await run("tag -u ../other -m two v2");
  await run("-c tag.gpgSign tag -m three v3");
  await run("-c tag.gpgSign tag --no-sign v4");
  twins.actual.git("verify-tag", "v1", "v2", "v3");
  await run("cherry-pick -S../other clash~ clash => 1");
  twins.sh("echo both >f; git add f");
  await run("cherry-pick --continue");
  expect(signers(1)).toEqual(["Gother"]);
  await run("reset --hard v1");
  await run("switch clash");
  await run("rebase -S../other main => 1");
  twins.sh("echo both >f; git add f");
  await run("rebase --continue");
  expect(signers(2)).toEqual(["Gother", "Gother"]);
  await run("-c commit.gpgSign rebase -f --no-gpg-sign main");
  expect(signers(2)).toEqual(["N", "N"]);
  await twins.verify();
  await reel(twins.actual, "replay", "--recompute");
});

test("git accepts GPG signatures", async () => {
  const repo = smallRepo();
  onTestFinished(() => void repo.spawn("gpgconf", ["--kill", "gpg-agent"]));
  repo.sh("gpg -q --batch --passphrase '' --quick-gen-key 'Test Committer <committer@example.com>' ed25519");
  await reel(repo, "commit", "--allow-empty", "-S", "-m", "signed");
  await reel(repo, "tag", "-u", "committer@example.com", "-m", "signed", "v1");
  expect([repo.tryGit(["verify-commit", "HEAD"]).code, repo.tryGit(["verify-tag", "v1"]).code]).toEqual([0, 0]);
});

test("a signer that fails, is missing or signs nothing changes nothing", async () => {
  const repo = smallRepo();
  repo.sh(`${BRANCHES}; git config commit.gpgSign true`);
  const before = stateOf(repo);
  for (const [program, line] of [
    ["true", "commit --allow-empty -m x"],
    ["missing-signer", "tag -s -m x v1"],
    ["false", "merge side -m x"],
    ["false", "cherry-pick side~ side"],
    ["false", "revert --no-edit HEAD"],
    ["false", "rebase side"],
  ]) {
    const { stderr } = await tryReel(repo, ["-c", `gpg.program=${program}`, ...line.split(" ")]);
    expect(stderr, line).toContain(`${program} failed to sign the data`);
    expect(stateOf(repo), line).toEqual(before);
  }
});
