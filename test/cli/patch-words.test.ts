import { test } from "vitest";
import { seeded, varied } from "../support/random.js";
import { expectSameOutput } from "../support/same-output.js";
import { scratchRepo } from "../support/scratch.js";

const PIECES = ["a", "ab", "word", "12", "(", "=", "==", "caf\xc3\xa9", " ", " ", "\t", "\n", "\n", "\r\n", "        "];

test("changed words and faulty lines are shown as git shows them", async () => {
  const random = seeded(varied(1));
  const piece = () => (random.chance(0.02) ? "\n=======" : random.pick(PIECES));
  const texts = Array.from({ length: 25 }, () => Array.from({ length: random.pick([0, 3, 30, 90]) }, piece));
  const files = (change) => Object.fromEntries(texts.map((text, at) => [`f${at}`, change(text).join("")]));
  const repo = scratchRepo();
  const attributes = "f1* diff=own conflict-marker-size=2\nf2* whitespace=tab-in-indent,cr-at-eol\n";
  repo.commit("base", { ...files((text) => text), ".gitattributes": attributes, gone: "gone now\n" });
  const edit = (text) => [...text, ""].map((old) => (random.chance(0.1) ? random.pick(["", piece() + old]) : old));
  repo.commit("edit", { ...files(edit), gone: null, image: "\0 \n", markers: "<<<<<<< a\n========\n>>>>>>>\n\n" });
  await expectSameOutput(
    repo,
    [
      ...["--word-diff", "--word-diff=porcelain", "--color-words", "--word-diff --color -U0", "--word-diff -w"],
      ...["--word-diff=porcelain --color", "--color-words --word-diff=none", "--color-words --no-color"],
      ...[
        "--word-diff-regex=.",
        "--color-words=[a-z]*",
        "--word-diff-regex '=|==|a|ab|[^ ]'",
        "--word-diff=other => 129",
      ],
      ...[
        "--check => 2",
        "--check --color -R => 2",
        "--check --exit-code --stat => 3",
        "--check -- gone",
        "--check --name-only => 128",
      ],
    ]
      .map((options) => `diff HEAD~ HEAD ${options}`)
      .concat([
        "-c diff.own.wordRegex=[0-9] -c diff.wordRegex=[[:alpha:]]+ show --word-diff",
        "-c core.whitespace=indent,-blank-at-eol show --check => 2",
        "log --check --oneline => 2",
        "log -1 -p --color-words",
      ]),
    { env: { LC_ALL: "C.UTF-8" } },
  );
});
