import { expect, test } from "vitest";
import { seeded, varied } from "../support/random.js";
import { tryReel } from "../support/reel.js";
import { expectSameOutput } from "../support/same-output.js";
import { numberedLines, scratchRepo } from "../support/scratch.js";
import { importSides, randomTexts } from "../support/texts.js";

/** Every kind of change, staged. */
function variedRepo() {
  const repo = scratchRepo();
  repo.commit("base", {
    "main.c": `int main(void)\n${numberedLines(30, "  step")}`,
    moved: numberedLines(20, "moved"),
    "with space": "a\n",
    'quo"te': "a",
    image: "\0one",
    mode: "same\n",
    link: "file\n",
    gone: "gone\n",
    spaces: "a b\n",
    blanks: "a\n",
  });
  repo.write({
    "main.c": `int main(void)\n${numberedLines(30, "  step").replace("step 20", "other \n \tx\r")}\n\n`,
    "with space": "b",
    'quo"te': "a\nb\n",
    image: "\0two",
    empty: "",
    blanks: "\n\n",
    spaces: "a  b \n",
  });
  repo.sh(`mv moved there; echo more >>there; chmod +x mode there; rm link gone; ln -s mode link; git add -A
    git update-index --add --cacheinfo 160000,${"1".repeat(40)},sub; mkdir sub`);
  return repo;
}

test("every kind of change is printed as git prints it, in every format", async () => {
  const options = [
    ...["", "--color", "-U0", "-U1 -R", "-w", "-b --stat", "-a", "--full-index", "--abbrev=10", "--no-prefix"],
    ...["--stat -p --summary", "--stat=50 --color", "--numstat", "--numstat -z -p", "--shortstat", "--raw -p"],
    ...["--diff-filter=AR", "--diff-filter=m --name-only", "--src-prefix=x/ -C -C", "-w --exit-code spaces"],
  ];
  const repo = variedRepo();
  await expectSameOutput(
    repo,
    options.map((option) => `diff --cached ${option}`),
  );
  repo.sh(`git config diff.mnemonicPrefix true; git config diff.context 1; git config color.diff.new 'blue bold'
    git config core.whitespace cr-at-eol,tab-in-indent,-space-before-tab; echo edit >>there`);
  await expectSameOutput(repo, ["diff", "diff HEAD --color", "diff --cached -R"]);
});

test("git applies a patch with binary files, forward and back", async () => {
  const repo = variedRepo();
  const tree = repo.git("write-tree");
  const { stdout } = await tryReel(repo, ["diff", "--cached", "--binary"]);
  repo.write({ "../patch": stdout });
  repo.git("apply", "--cached", "-R", "../patch");
  expect(repo.git("write-tree")).toBe(repo.git("rev-parse", "HEAD^{tree}"));
  repo.git("apply", "--cached", "../patch");
  expect(repo.git("write-tree")).toBe(tree);
});

test("drivers convert text and choose the headings", async () => {
  const repo = variedRepo();
  repo.write({ ".gitattributes": "image diff=dump\n*.c diff=steps\nspaces -diff\n" });
  repo.sh("git config diff.dump.textconv 'od -c'; git config diff.steps.xfuncname '^ +(step [[:digit:]])$'");
  await expectSameOutput(repo, ["diff --cached", "diff --cached --no-textconv --stat -p"]);
});

test("conflicts and stashes are shown as git shows them", async () => {
  const repo = scratchRepo();
  repo.commit("base", { f: "one\n", g: "one\n" });
  repo.sh("echo two >f; echo two >g; git stash -q; echo three >f; git commit -qam three; git stash apply -q || :");
  await expectSameOutput(repo, [
    "diff --cached",
    "diff --cached --shortstat --numstat",
    "stash show -p",
    "stash show -w",
  ]);
});

test("random edits give git's hunks under every algorithm", async () => {
  const [repo, random] = [scratchRepo(), seeded(varied(4))];
  const count = Number(process.env.PATCH_CASES ?? 60);
  importSides(repo, Object.fromEntries(Array.from({ length: count }, (_, at) => [`f${at}`, randomTexts(random)])));
  const options = [
    "",
    "-U0",
    "--color",
    "--color -U0",
    "--patience",
    "--histogram --numstat -p",
    "--minimal",
    "-w --numstat -p",
    "-b",
    "--no-indent-heuristic",
  ];
  await expectSameOutput(
    repo,
    options.map((option) => `diff ${option} base ours`),
  );
});
