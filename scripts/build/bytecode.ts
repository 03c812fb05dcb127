// V8 compiles a function when it is first called, so the everyday commands are run once before the bytecode is saved.
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fromText } from "../../src/bytes.js";
import { bytecodePath, loadProgram, QUICK_COMMANDS } from "../../src/launch/load-program.js";
import type { Sink } from "../../src/terminal/terminal.js";

const EVERYDAY = [
  "init -b main",
  "add .",
  "commit -m one",
  "status",
  "diff",
  "switch -c topic",
  "mv file moved",
  "add moved",
  "commit -m two",
  "diff --name-status -M main topic",
  "log -1",
  "switch main",
  "reset --hard",
  "undo",
  "status",
  "ops",
];
const VARIABLES = {
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_AUTHOR_NAME: "Build",
  GIT_AUTHOR_EMAIL: "build@example.com",
  GIT_COMMITTER_NAME: "Build",
  GIT_COMMITTER_EMAIL: "build@example.com",
};

export async function saveBytecode(directory: string): Promise<void> {
  const load = createRequire(join(directory, "reel.cjs"));
  const programs = new Map(["all", ...QUICK_COMMANDS].map((name) => [name, loadProgram(directory, name, load)]));
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "reel-build-")));
  const output: Buffer[] = [];
  const sink: Sink = { isTerminal: false, write: (data) => void output.push(Buffer.from(data)) };
  const terminal = { stdout: sink, stderr: sink, readStdin: (): Buffer => Buffer.alloc(0) };
  try {
    writeFileSync(join(scratch, "file"), "text\n");
    for (const line of EVERYDAY) {
      const words = line.split(" ");
      const loaded = programs.get(words[0] ?? "") ?? programs.get("all");
      const { main } = (await loaded?.program.MAINS.reel()) ?? {};
      const code = await main?.(words, { cwd: fromText(scratch), variables: VARIABLES }, terminal);
      if (code !== 0) throw new Error(`reel ${line} failed:\n${Buffer.concat(output)}`);
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  for (const [name, { script }] of programs) writeFileSync(bytecodePath(directory, name), script.createCachedData());
}
