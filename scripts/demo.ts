// Shows reel at work in a temporary repository. Everything printed below a `$` line is that command's real output.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const REEL = fileURLToPath(new URL("../dist/js/reel.cjs", import.meta.url));
const FILE_COUNT = 3000;

const home = mkdtempSync(join(tmpdir(), "reel-demo-"));
const cwd = join(home, "project");
mkdirSync(cwd);
const env = {
  PATH: process.env.PATH,
  HOME: home,
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_AUTHOR_NAME: "Demo",
  GIT_AUTHOR_EMAIL: "demo@example.com",
  GIT_COMMITTER_NAME: "Demo",
  GIT_COMMITTER_EMAIL: "demo@example.com",
};

function run(...lines: string[]): void {
  for (const line of lines) {
    console.log(`$ ${line}`);
    const script = `reel() { "$0" "$REEL" --no-pager "$@"; }; ${line}`;
    const { status } = spawnSync("sh", ["-c", script, process.execPath], {
      cwd,
      env: { ...env, REEL },
      stdio: "inherit",
    });
    if (status !== 0) throw new Error(`'${line}' exited with ${status}`);
  }
}

/** Writes source-like files, of which about one line in ten depends on `edition`. */
function writeSources(directory: string, edition: number): void {
  mkdirSync(join(cwd, directory));
  for (let file = 0; file < FILE_COUNT; file++) {
    const line = (n: number): string => `  value_${file}_${n} = compute(${n % 10 === 0 ? edition : n}, options);\n`;
    const content = Array.from({ length: 150 + (file % 50) }, (_, n) => line(n)).join("");
    writeFileSync(join(cwd, directory, `${directory}-${file}.c`), content);
  }
}

try {
  console.log("# An ordinary repository, watched.");
  run("git init -q -b main", "reel watch");
  try {
    console.log("\n# A commit, a staged edit, and an unstaged one on top of it.");
    run("echo 'first draft' > notes.txt", "git add notes.txt", "git commit -qm 'Start the notes'");
    run("echo 'a staged line' >> notes.txt", "git add notes.txt", "echo 'an unstaged line' >> notes.txt");

    console.log("\n# An accident with git, and the way back.");
    run("git reset --hard", "cat notes.txt", "reel undo", "cat notes.txt", "git status -s");

    console.log("\n# The record, and its check.");
    run("reel ops", "reel replay");
  } finally {
    run("reel watch off");
  }

  console.log(`\n# ${FILE_COUNT} files are each moved, renamed and edited.`);
  writeSources("old", 1);
  run("reel add -A && reel commit -qm 'Add sources'");
  rmSync(join(cwd, "old"), { recursive: true });
  writeSources("new", 2);
  run("reel add -A && reel commit -qm 'Move sources'", "reel diff --name-status HEAD~ HEAD | head -3");
  run("reel bench renames HEAD~ HEAD");
} finally {
  rmSync(home, { recursive: true, force: true });
}
