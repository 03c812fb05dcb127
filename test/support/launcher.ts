// Starts programs from one small shell. Forking the test runner itself costs ten times as much as running git.
import { execFileSync, spawn } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

let shell = null;

function start() {
  const directory = fs.mkdtempSync(join(tmpdir(), "reel-launcher-"));
  execFileSync("mkfifo", ["requests", "replies"], { cwd: directory });
  const script = `trap 'rm -rf "$0"' EXIT; exec >replies; while IFS= read -r -d '' line; do eval "$line"; done <requests`;
  spawn("bash", ["-c", script, directory], {
    cwd: directory,
    env: { PATH: process.env.PATH },
    stdio: "ignore",
  }).unref();
  const replies = fs.openSync(join(directory, "replies"), "r");
  return { directory, replies, requests: fs.openSync(join(directory, "requests"), "w") };
}

const quote = (word) => `'${String(word).replaceAll("'", "'\\''")}'`;

/** Runs a program to its end, with only the variables in `env`. Output comes back as byte strings. */
export function launch(program, args, { cwd, env, input }) {
  shell ??= start();
  const { directory, requests, replies } = shell;
  if (input !== undefined) fs.writeFileSync(join(directory, "in"), input, "latin1");
  const variables = Object.entries(env).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${quote(value)}`,
  );
  const command = `cd ${quote(cwd)} && ${variables.join(" ")} exec ${[program, ...args].map(quote).join(" ")}`;
  fs.writeFileSync(requests, `(${command}) <${input === undefined ? "/dev/null" : "in"} >out 2>err; echo $?\0`);
  const reply = Buffer.alloc(8);
  const code = Number.parseInt(reply.toString("latin1", 0, fs.readSync(replies, reply)), 10);
  const [stdout, stderr] = ["out", "err"].map((name) => fs.readFileSync(join(directory, name), "latin1"));
  return { code, stdout, stderr };
}
