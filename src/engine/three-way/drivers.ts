// Picks each file's merge driver from its attributes and the configuration, and runs the user's own drivers.
import { posix } from "node:path";
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import type { RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { type DriverCall, type MergeDriver, TEXT_DRIVER } from "../../merge/content/file.js";
import { runChild, shellCommand } from "../../system/children/children.js";
import { lstat, readBytes, readFile, removeFile, writeFile } from "../../system/disk.js";
import { commandWord } from "../../system/shell-quote.js";
import { Attributes, type AttributeValues } from "../../worktree/rules/attributes.js";

/** A repository's own `.gitattributes` sets the size, so it must not decide how much is allocated. */
const MAX_MARKER_SIZE = 10_000;
const NEEDS_NO_QUOTES = /^[A-Za-z0-9_./][A-Za-z0-9_./-]*$/;

/** As in Git's merges, `.gitattributes` files count as they are in the work tree, so a bare repository has none. */
export function driversFor(repo: GitRepo): (path: RepoPath) => MergeDriver {
  const { config, workTree } = repo;
  const attributes = new Attributes(repo, (path) =>
    workTree !== undefined && lstat(`${workTree}/${path}`)?.isFile() ? readBytes(`${workTree}/${path}`) : undefined,
  );
  const configured = new Set(config.subsections("merge"));
  const named = (name: string | undefined, markerSize: number): MergeDriver =>
    name !== undefined && configured.has(name)
      ? { kind: "custom", markerSize, run: (call) => runDriver(repo, name, call) }
      : { kind: name === "binary" || name === "union" ? name : "text", markerSize };

  return (path) => {
    const values = attributes.get(path);
    const markerSize = markerSizeOf(path, values);
    const name = values.get("merge") ?? config.get("merge.default");
    if (typeof name === "boolean") return { kind: name ? "text" : "binary", markerSize };
    const driver = named(name, markerSize);
    const inner = driver.kind === "custom" ? config.get(`merge.${name}.recursive`) : undefined;
    return inner === undefined ? driver : { ...driver, recursive: named(inner, markerSize) };
  };
}

function markerSizeOf(path: RepoPath, values: AttributeValues): number {
  const size = Number.parseInt(String(values.get("conflict-marker-size")), 10);
  if (size > MAX_MARKER_SIZE) {
    throw new ReelError("limit-exceeded", `the conflict-marker-size of '${path}' is over ${MAX_MARKER_SIZE}`);
  }
  return size > 0 ? size : TEXT_DRIVER.markerSize;
}

function runDriver(repo: GitRepo, name: ByteString, call: DriverCall): { content: Buffer; isClean: boolean } {
  const template = repo.config.get(`merge.${name}.driver`);
  if (template === undefined) throw new ReelError("bad-config", `custom merge driver ${name} lacks command line.`);
  const failure = (reason: string): ReelError =>
    new ReelError("hook-failed", `the merge driver '${name}' ${reason} (for '${call.path}')`, { paths: [call.path] });

  // Commands are written both with and without quotes around %A, so the names must need none.
  const cwd = repo.workTree ?? repo.gitDir;
  const toGitDir = posix.relative(cwd, repo.gitDir);
  const stem = `${NEEDS_NO_QUOTES.test(toGitDir) ? `${toGitDir}/` : ""}.merge_file_${Math.random().toString(36).slice(2)}`;
  const files = { base: `${stem}_base`, ours: `${stem}_ours`, theirs: `${stem}_theirs` };
  const words: Readonly<Record<string, ByteString>> = {
    "%O": files.base,
    "%A": files.ours,
    "%B": files.theirs,
    "%L": String(call.markerSize),
    "%P": commandWord(call.path),
    "%S": commandWord(call.labels.base),
    "%X": commandWord(call.labels.ours),
    "%Y": commandWord(call.labels.theirs),
    "%%": "%",
  };
  try {
    for (const side of ["base", "ours", "theirs"] as const) {
      writeFile(`${cwd}/${files[side]}`, call[side], { flags: "wx", mode: 0o600 });
    }
    const command = template.replace(/%./g, (code) => words[code] ?? code);
    const ending = runChild(repo.environment, shellCommand(command), { cwd, sharesInput: true });
    // A status over 128 is how the shell tells that the driver was killed, so its result may be cut short.
    const obstacle = ending.failure ?? ending.signal ?? (ending.code > 128 && `status ${ending.code}`);
    if (obstacle) throw failure(`did not finish: ${obstacle}`);
    const content = readFile(`${cwd}/${files.ours}`);
    if (!content) throw failure("removed its result");
    return { content, isClean: ending.code === 0 };
  } finally {
    for (const file of Object.values(files)) removeFile(`${cwd}/${file}`);
  }
}
