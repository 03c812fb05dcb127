import { expect, test } from "vitest";
import { reel, smallRepo, tryReel } from "../support/reel.js";

/** Sets the title, clears the screen, hides text, rings, goes back over the line, and starts a sequence in C1. */
const CONTROLS = "<\x1b]0;x\x07\x1b[2J\x1b[8m\r\b\x7f\u009b2J>";
/** A ref's name can hold only the C1 controls. */
const REF = "ref\u009b2J";
const OWN_COLOR = /\x1b\[(?:[12]|(?:1;)?[34][1-6])?m/g;

test("control characters in names, messages and content are shown on a terminal, and kept in a pipe", async () => {
  const repo = smallRepo();
  const bytes = Buffer.from(CONTROLS).toString("latin1");
  repo.env.GIT_AUTHOR_NAME = `a${CONTROLS}z`;
  repo.git("config", "core.quotePath", "false");
  repo.write({ [bytes]: `${bytes}\n`, f: `${bytes}\n` });
  await reel(repo, "switch", "-c", REF);
  await reel(repo, "add", "-A");
  await reel(repo, "commit", "-m", CONTROLS, "-m", CONTROLS);
  await reel(repo, "tag", "-am", CONTROLS, `v${REF}`);
  repo.write({ [bytes]: "edited\n", [`new${bytes}`]: "" });

  const commands = [
    ...[
      "status",
      "status -sb",
      "diff",
      "log -p --stat --decorate --graph",
      "log --format=%C(red)%an%Creset%s",
      "reflog",
    ],
    ...[`show v${REF}`, "show HEAD:", "show HEAD:f", "cat-file -p HEAD", "cat-file -p HEAD:f", "ls-files -z"],
    ...["blame f", "blame --porcelain f", "branch -v", "tag -n", "ops", "ops show 4", "clean -n"],
    ...[`add missing${CONTROLS}`, `switch ${CONTROLS}`, CONTROLS, "switch main", `commit -am ${CONTROLS}`, "undo"],
  ];
  for (const command of commands) {
    const { stdout, stderr } = await tryReel(repo, ["-P", ...command.split(" ")], { isTerminal: true });
    const shown = (stdout + stderr).replace(OWN_COLOR, "");
    expect.soft(shown, command).not.toMatch(/[\x01-\x08\x0b-\x1f\x7f]|\xc2[\x80-\x9f]/);
    expect.soft(shown, command).toMatch(/<U\+009B>|\^\[|\\033/);
  }
  expect(await reel(repo, "log", "-1", "--format=%s")).toBe(bytes);
  const colored = await tryReel(repo, ["-P", "log", "-1", "--format=%C(red)x"], { isTerminal: true });
  expect(colored.stdout).toBe("\x1b[31mx\n");
});
