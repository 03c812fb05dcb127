import { expect, test } from "vitest";
import { main } from "../../src/cli/main.js";
import { smallRepo } from "../support/reel.js";
import { expectSameOutput } from "../support/same-output.js";

/** These commands only read, so git and reel can share a repository. Cases are parted by semicolons. */
function compare(repo, name, cases, options = {}) {
  const lines = cases.split(";").map((each) => `${name} ${each}`);
  return expectSameOutput(repo, lines, options);
}

test("rev-parse answers in the order asked, from anywhere", async () => {
  const repo = smallRepo();
  repo.sh(
    "git tag -am tag v1 HEAD~; git branch both; git tag both; git branch a/b; git branch -qu a/b; git worktree add -q ../linked; git clone -q --bare . ../bare",
  );
  await compare(
    repo,
    "rev-parse",
    `HEAD v1 ^v1 HEAD:f v1..main v1...main HEAD^! HEAD^@ HEAD^-; nothing => 128; HEAD f d; HEAD -- x; nothing -- => 128; --verify v1^{commit};
    --verify nothing => 128; -q --verify nothing => 1; --verify -q HEAD^{blob} => 1; --verify HEAD v1 => 128;
    --verify => 128; --short HEAD; --short=12 v1;
    HEAD --abbrev-ref HEAD @{u} HEAD~ refs/heads/both both; --symbolic-full-name HEAD v1..main; --all --branches --tags --branches=a;
    --abbrev-ref --branches`,
  );
  const questions = `--git-dir --absolute-git-dir --git-common-dir --git-path HEAD --git-path hooks/x --show-prefix --show-cdup
    --is-inside-work-tree --is-inside-git-dir --is-bare-repository --is-shallow-repository HEAD --show-toplevel`;
  for (const cwd of ["", "d", "../linked/d"]) await compare(repo, "rev-parse", questions, { cwd });
  // The last question has no answer outside a work tree.
  for (const cwd of [".git", ".git/refs", "../bare"]) await compare(repo, "rev-parse", `${questions} => 128`, { cwd });
  await compare(repo, "rev-parse", questions, { env: { GIT_DIR: ".git" } });
});

test("cat-file shows objects singly and in batches", async () => {
  const repo = smallRepo();
  repo.commit("binary", { "b\xc3\xa9": "\0\xff\x1b\r\n".repeat(30000) });
  repo.git("tag", "-am", "tag", "v1");
  const absent = "1".repeat(40);
  await compare(
    repo,
    "cat-file",
    `-t v1; -s HEAD:f; -e HEAD; -e ${absent} => 1; -e nothing => 128; -t ${absent} => 128;
    -p v1; -p HEAD:; -p HEAD:bé; commit v1; tree v1; blob HEAD => 128; odd HEAD => 128;
    -t => 129; -t -s HEAD => 129`,
  );
  const input = `HEAD\nv1 and  more\n\n${absent}\nHEAD:d\r\nHEAD^{blob}\nHEAD:f`;
  await compare(
    repo,
    "cat-file",
    "--batch; --batch-check; '--batch=%(rest)|%(objecttype) %% %x'; --batch-check=%(odd) => 128",
    { input },
  );
});

test("cat-file --batch-check answers a line before it reads the next", async () => {
  const repo = smallRepo();
  const events = [];
  const sink = { isTerminal: false, write: (data) => events.push(data.toString()) };
  function* stdinChunks() {
    yield Buffer.from("HEAD\nHEA");
    events.push("read");
    yield Buffer.from("D:f\n");
  }
  await main(["cat-file", "--batch-check=%(objecttype)"], repo.environment(), {
    stdout: sink,
    stderr: sink,
    stdinChunks,
  });
  expect(events).toEqual(["commit\n", "read", "blob\n"]);
});

test("ls-files lists every kind of path, from the top and from below", async () => {
  const repo = smallRepo();
  repo.sh(`touch t.o skip same gone; git add .; git commit -qm more; git checkout -qb side HEAD~2; echo side >f; git commit -qam side
    git merge main || :; printf '*.o\\nbuild/\\n' >.gitignore; mkdir -p empty new/deep build only mixed d/sub; git init -q nested
    touch new/deep/x new.txt build/x only/a.o mixed/a.o mixed/b d/sub/y d/z.o 'd/é' intent; git add -N intent; rm gone; echo x >>d/g; echo x >same
    git update-index --skip-worktree skip; git update-index --assume-unchanged same`);
  await compare(
    repo,
    "ls-files",
    `; -s; -u; -m; -d; -cdmot; -v; -oz; -o --directory; -o --exclude-standard; -o --exclude-standard --directory; -i => 128;
    -o --exclude-standard --directory --no-empty-directory; -oi --exclude-standard; -oi --exclude-standard --directory;
    -ci --exclude-standard; -o --directory new/deep *.o; --error-unmatch f d; --error-unmatch f new.txt => 1`,
  );
  await compare(repo, "ls-files", "; -co; -oz; --full-name; -s ../e; :/; :!g; -o --directory", { cwd: "d" });
  await compare(repo, "ls-files", "-o --directory", { cwd: "new" });
});
