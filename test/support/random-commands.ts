// Random edits and commands over a few paths that collide in every way: as files, directories and links.
import * as fs from "node:fs";
import { numberedLines } from "./scratch.js";

const PATHS = ["f", "g", "d", "d/g", "d/x", "d/x/y", "e/h", "e/i"];
const BRANCHES = ["main", "a", "b"];

/** Returns an edit that can be made in any repository. It does nothing where a file blocks the way. */
export function randomEdit(random) {
  const path = random.pick(PATHS);
  const kind = random.pick(["write", "write", "write", "write", "remove", "link", "executable"]);
  const content = `${numberedLines(10, random.pick(["x", "y"]))}${random.below(1000)}\n`;
  random.note(`${kind} ${path}`);
  return (repo) => {
    const above = path.split("/").map((_, depth, names) => names.slice(0, depth).join("/"));
    if (above.some((name) => fs.lstatSync(repo.path(name), { throwIfNoEntry: false })?.isDirectory() === false)) return;
    repo.write({ [path]: null });
    if (kind === "remove") return;
    repo.write({ [path]: content });
    if (kind === "executable") fs.chmodSync(repo.path(path), 0o755);
    if (kind !== "link") return;
    fs.rmSync(repo.path(path));
    fs.symlinkSync("nowhere", repo.path(path));
  };
}

export function randomCommand(random) {
  const path = () => random.pick(PATHS);
  const branch = () => random.pick(BRANCHES);
  const revision = () => random.pick([...BRANCHES, "HEAD", "HEAD~"]);
  const command = random.pick([
    () => ["add", "-A"],
    () => ["add", "-A"],
    () => ["add", "--", path()],
    () => ["add", "-N", "--", path()],
    () => ["rm", "-rq", random.pick(["-f", "--cached", "-q"]), "--", path()],
    () => ["mv", path(), path()],
    () => ["commit", "-qm", `commit ${random.below(1000)}`],
    () => ["commit", "-qam", `commit ${random.below(1000)}`],
    () => ["commit", "-q", "--amend", "--allow-empty", "-m", `amended ${random.below(1000)}`],
    () => ["branch", "-f", branch(), revision()],
    () => ["branch", "-D", branch()],
    () => ["switch", "-q", branch()],
    () => ["switch", "-qC", branch(), revision()],
    () => ["checkout", "-qf", revision(), "--"],
    () => ["reset", "-q", random.pick(["--soft", "--mixed", "--hard", "--hard"]), revision(), "--"],
    () => ["reset", "-q", "--", path()],
    () => ["restore", "--", path()],
    () => ["restore", "-SW", "-s", revision(), "--", path()],
  ])();
  random.note(command.join(" "));
  return command;
}
