import { expect, test } from "vitest";
import { words } from "../support/cases.js";
import { reel, smallTwins, stateOf } from "../support/reel.js";

test("switch -m and checkout -m carry edits over as git does, and undo brings back the originals", async () => {
  const twins =
    smallTwins(`echo 'dos text eol=crlf' >.gitattributes; seq 9 | sed 's/$/\r/' >dos; echo k >kept; echo x >x; echo y >y
    git add .; git commit -qm more; git switch -qc side; sed -i 1d dos d/g; git mv e/h e/moved; git rm -q x
    echo side | tee f y >new; git add .; git commit -qm side; git switch -q main; git config merge.conflictStyle diff3`);
  const run = (line) => twins.run(words(line));
  twins.sh("echo mine | tee -a d/g e/h dos >>kept; chmod +x d/g; echo u >new");
  await run("switch -m side => 128");
  twins.sh("rm new; git add kept");
  await run("switch -m side => 128");
  await run("switch -mf side => 128");
  twins.sh("git reset -q; echo mine | tee f >x; rm y");
  const before = stateOf(twins.actual);
  const { stderr } = await run("switch -m side");
  expect(stderr).toContain("your changes to 'f' are in conflict");
  await reel(twins.actual, "undo");
  expect({ ...stateOf(twins.actual), reflogs: null }).toEqual({ ...before, reflogs: null });
  await twins.verify();

  twins.sh("git checkout -qf main; git checkout -q --detach side; echo mine >>d/g; rm -r .git/logs");
  await run("checkout -m main");
  twins.sh("echo mine >f; echo i >intended; git add -N intended");
  await run("checkout -m -b topic side => 128");
  await reel(twins.actual, "replay", "--recompute");
});
