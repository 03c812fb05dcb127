import { describe } from "vitest";
import { CLASH, editingTodo, sequenceCases, TOPIC } from "../support/sequences.js";

const RESOLVE = "$echo resolved >f; git add f";
const interactively = (script, line = "rebase -i main", env = {}) => [line, { ...editingTodo(script), ...env }];
const REWORDING = { GIT_EDITOR: "sed -i '/^[^#]/s/$/ edited/'" };
const hook = (name, body) =>
  `mkdir -p .git/hooks; printf '#!/bin/sh\\n%s\\n' '${body}' >.git/hooks/${name}; chmod +x .git/hooks/${name}`;

describe("rebase does what git does", () => {
  sequenceCases([
    ["onto a branch", TOPIC, "rebase main", "rebase main", "rebase nowhere => 128", ["rebase => 1", { QUIET: "1" }]],
    [
      "another branch, and a detached commit",
      `${TOPIC}; git checkout -q main`,
      "rebase main topic~",
      "rebase main topic",
      "$git checkout -q main",
      "rebase main topic",
    ],
    [
      "--onto, --keep-base and -f",
      TOPIC,
      "rebase --keep-base main",
      ["rebase -f --keep-base main", { QUIET: "1" }],
      "rebase --onto main topic~",
      "rebase --onto main~...main main",
    ],
    ["a fast-forward", `${TOPIC}; git checkout -qb old topic~2`, "rebase topic"],
    ["--root", TOPIC, "rebase --root", "rebase -f --root", "rebase --root --onto main"],
    [
      "the upstream, from its fork point",
      "git checkout -q -t -b topic; c t1; git checkout -q main; git reset -q --hard HEAD~; c other; git checkout -q topic",
      "rebase",
    ],
    [
      "commits already upstream are dropped",
      `${TOPIC}; git checkout -q main; c same t2 t2; echo t3 >t3; c both t4; git checkout -q topic`,
      "rebase main",
    ],
    [
      "empty commits",
      `${TOPIC}; git commit -q --allow-empty -m none; git checkout -q main; c same t2 t2; git checkout -q topic`,
      "rebase --reapply-cherry-picks --empty=keep main",
      "$git reset -q --hard ORIG_HEAD",
      "rebase --no-keep-empty --reapply-cherry-picks --empty=ask main => 1",
      "rebase --continue",
    ],
    [
      "merges are flattened",
      `${TOPIC}; git checkout -qb side topic~2; c s1; git checkout -q topic; m side`,
      "rebase main",
    ],
    [
      "a conflict, resolved",
      CLASH,
      "rebase main => 1",
      "status",
      "rebase main => 128",
      ["rebase --continue => 1", { QUIET: "1" }],
      RESOLVE,
      "status",
      "rebase --continue",
      "rebase --continue => 128",
    ],
    ["a conflict, committed by hand", CLASH, "rebase main => 1", RESOLVE, "commit -m mine", "rebase --continue"],
    ["a conflict, skipped", CLASH, "rebase main => 1", "rebase --skip"],
    ["a conflict, aborted or quit", CLASH, "rebase main => 1", "rebase --abort", "rebase main => 1", "rebase --quit"],
    ["-X and -s", CLASH, "rebase -X theirs main", "$git reset -q --hard ORIG_HEAD", "rebase -s ours main"],
    [
      "git continues or aborts what reel stopped",
      CLASH,
      "rebase main => 1",
      "$git rebase --abort",
      "rebase --signoff main => 1",
      RESOLVE,
      "$git rebase --continue",
      "status",
    ],
    [
      "reel continues or aborts what git stopped",
      `${CLASH}; git rebase main || :`,
      "rebase --abort",
      "$git rebase --signoff main || :",
      RESOLVE,
      "rebase --continue",
    ],
    [
      "local changes",
      `${TOPIC}; echo mine >>d/g`,
      "rebase main => 1",
      "add d",
      "rebase main => 1",
      "rebase --autostash main",
      "rebase --autostash main",
    ],
    [
      "an autostash across a stop",
      `${CLASH}; echo mine >>d/g`,
      "rebase --autostash main => 1",
      "rebase --abort",
      "rebase --autostash main => 1",
      "rebase --skip",
    ],
    ["--exec", TOPIC, "rebase -x 'test ! -e t2 -o -e t3' main => 1", "status", "rebase --continue"],
    [
      "--update-refs",
      `${TOPIC}; git branch a topic~; git branch b topic~; git branch c topic~2`,
      "rebase --update-refs main",
    ],
    ["dates", TOPIC, "rebase --committer-date-is-author-date main"],
    [
      "hooks",
      `${TOPIC}; ${hook("post-rewrite", "cat >>../rewritten; cp ../rewritten seen")}; ${hook("prepare-commit-msg", 'echo "from $2" >>"$1"')}; ${hook("pre-rebase", 'test "$1" = main')}`,
      "rebase main~0 => 128",
      "rebase main",
    ],
  ]);
});

describe("rebase -i does what git does", () => {
  sequenceCases([
    ["reordering and dropping", TOPIC, interactively("1{h;d};2s/pick/drop/;3G")],
    [
      "nothing changed, or nothing left",
      TOPIC,
      interactively("", "rebase -i HEAD~3"),
      interactively("d", "rebase -i main => 1"),
    ],
    [
      "reword",
      TOPIC,
      interactively("2s/pick/reword/", "rebase -i HEAD~3", REWORDING),
      interactively("1s/pick/r/", "rebase -i main", REWORDING),
    ],
    [
      "edit",
      TOPIC,
      interactively("1,2s/pick/edit/"),
      "status",
      "$echo more >>t1; git add t1",
      "rebase --continue",
      "commit --amend -m amended",
      "rebase --continue",
    ],
    [
      "break, and editing what remains",
      TOPIC,
      interactively("1a break"),
      "status",
      interactively("1s/pick/fixup/", "rebase --edit-todo"),
      "rebase --continue",
    ],
    ["squash", TOPIC, interactively("2,3s/pick/squash/", "rebase -i main", REWORDING)],
    ["fixup", TOPIC, interactively("2,3s/pick/fixup/")],
    ["fixup after squash", TOPIC, interactively("2s/pick/squash/;3s/pick/fixup/")],
    ["fixup -C", TOPIC, interactively("2s/pick/fixup/;3s/pick/fixup -C/")],
    ["fixup -c", TOPIC, interactively("2s/pick/fixup -C/;3s/pick/fixup -c/", "rebase -i main", REWORDING)],
    [
      "a fixup in conflict, resolved",
      CLASH,
      interactively("2,3s/pick/fixup/", "rebase -i main => 1"),
      RESOLVE,
      "rebase --continue",
    ],
    [
      "a last fixup in conflict, skipped",
      "git checkout -qb topic HEAD~; c t1; c t2; c t3 f",
      interactively("2,3s/pick/fixup/", "rebase -i main => 1"),
      "rebase --skip",
    ],
    [
      "git goes on with a chain of squashes",
      CLASH,
      interactively("2,3s/pick/squash/", "rebase -i main => 1"),
      "$git rebase --skip",
      "status",
    ],
    [
      "--autosquash",
      `${TOPIC}; c 'fixup! t1' a; c 'squash! t2' b; c 'fixup! fixup! t1' c; c "fixup! $(git rev-parse --short HEAD~3)" e/x; git commit -q --allow-empty -m 'amend! t3' -m 'new t3'`,
      "rebase -i --autosquash main",
    ],
    [
      "an invalid line",
      TOPIC,
      interactively("2s/pick/pock/", "rebase -i main => 1"),
      "rebase --continue => 1",
      interactively("s/pock/pick/", "rebase --edit-todo"),
      "rebase --continue",
    ],
    ["an editor that fails", TOPIC, ["rebase -i main => 1", { GIT_SEQUENCE_EDITOR: "false" }]],
  ]);
});
