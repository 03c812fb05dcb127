import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { reel, smallRepo, tryReel } from "../support/reel.js";

function commitFile(repo, path, text) {
  repo.write({ [path]: `${text}\n` });
  repo.git("add", path);
  repo.git("commit", "-qm", text);
}

async function clash() {
  const repo = smallRepo();
  repo.git("config", "rerere.enabled", "true");
  commitFile(repo, "clash", "base");
  repo.git("switch", "-qc", "side");
  commitFile(repo, "clash", "theirs");
  commitFile(repo, "more", "more");
  repo.git("switch", "-q", "main");
  commitFile(repo, "clash", "ours");
  await reel(repo, "init");
  return repo;
}

test.each([
  ["merge side", "merge --abort"],
  ["merge side", "reset --hard"],
  ["merge side", "undo"],
  ["merge side", "merge --abort,undo,redo"],
  ["cherry-pick side~", "cherry-pick --skip"],
  ["rebase side", "rebase --abort"],
])("git records no resolution after git %s and reel %s", async (start, ends) => {
  const repo = await clash();
  expect(() => repo.git(...start.split(" "))).toThrow();
  expect(repo.read(".git/MERGE_RR")).toContain("clash");
  await reel(repo, "gc");
  for (const end of ends.split(",")) await reel(repo, ...end.split(" "));
  commitFile(repo, "other", "unrelated");
  expect(() => repo.git("merge", "side")).toThrow();
  expect(repo.read("clash")).toMatch(/ours\n=+\ntheirs/);
});

test.each(["--skip", "--continue"])("revert %s leaves a series of cherry-picks alone", async (action) => {
  const repo = await clash();
  await tryReel(repo, ["cherry-pick", "main..side"]);
  repo.write({ clash: "mended\n" });
  repo.git("add", "clash");
  await expect(reel(repo, "revert", action)).rejects.toThrow("during a cherry-pick");
  expect(repo.git("diff", "--cached")).toContain("+mended");
});

test("merge.verifySignatures lets in only a commit signed by an allowed, trusted key", async () => {
  const repo = smallRepo();
  const gitDir = repo.git("rev-parse", "--absolute-git-dir").trim();
  execFileSync("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", `${gitDir}/key`]);
  repo.git("config", "merge.verifySignatures", "true");
  repo.git("config", "gpg.format", "ssh");
  repo.git("config", "gpg.ssh.allowedSignersFile", `${gitDir}/allowed`);
  repo.git("switch", "-qc", "side");
  commitFile(repo, "new", "unsigned");
  repo.git("commit", "--allow-empty", "-qm", "signed", `-S${gitDir}/key`);
  repo.git("switch", "-q", "main");
  repo.write({ ".git/allowed": "" });
  await expect(reel(repo, "merge", "side~")).rejects.toThrow("does not have a GPG signature");
  const asked = reel(repo, "-c", "merge.verifySignatures=false", "merge", "--verify-signatures", "side~");
  await expect(asked).rejects.toThrow("does not have a GPG signature");
  await expect(reel(repo, "merge", "side")).rejects.toThrow("bad or unknown");
  repo.write({ ".git/allowed": `ann@example.com ${readFileSync(`${gitDir}/key.pub`, "utf8")}` });
  repo.git("config", "gpg.minTrustLevel", "ultimate");
  await expect(reel(repo, "merge", "side")).rejects.toThrow("untrusted");
  repo.git("config", "gpg.minTrustLevel", "fully");
  await reel(repo, "merge", "side");
  expect(repo.read("new")).toBe("unsigned\n");
});
