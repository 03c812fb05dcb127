import { posix } from "node:path";
import type { ByteString } from "../bytes.js";
import { ReelError, unlessRefused } from "../errors.js";
import { setValues } from "../git/config/edit.js";
import { loadConfig } from "../git/config/load.js";
import { checkSettings } from "../git/config/unhonoured.js";
import { directoriesAt } from "../git/discover.js";
import { isValidBranchName } from "../git/refs/names.js";
import { openGitRepo } from "../git/repository.js";
import { withHistory } from "../history/history.js";
import type { DiskPath } from "../system/disk.js";
import * as disk from "../system/disk.js";
import type { Environment } from "../system/environment.js";

interface InitOptions {
  /** Relative to the current directory. */
  readonly directory?: ByteString | undefined;
  readonly bare?: boolean | undefined;
  readonly initialBranch?: ByteString | undefined;
  /** A directory whose files are copied into the new Git directory. */
  readonly template?: ByteString | undefined;
}

const DIRECTORIES = ["objects/info", "objects/pack", "refs/heads", "refs/tags", "info", "hooks"];

/** Creates the files of an empty repository, unless there is one already. It starts no log. */
export function createLayout(
  environment: Environment,
  options: InitOptions,
  command: "init" | "clone" = "clone",
): { top: DiskPath; gitDir: DiskPath; existed: boolean } {
  const { variables } = environment;
  const config = loadConfig(environment);
  const branch = options.initialBranch ?? config.get("init.defaultBranch") ?? "master";
  if (!isValidBranchName(branch)) throw new ReelError("invalid-argument", `invalid initial branch name: '${branch}'`);

  const top = posix.resolve(environment.cwd, options.directory ?? ".");
  const wanted = posix.resolve(top, variables.GIT_DIR || (options.bare ? "." : ".git"));
  const existing = directoriesAt(wanted)?.gitDir;
  if (existing === undefined) {
    checkSettings({ config, environment }, command);
    const workTree = variables.GIT_WORK_TREE && posix.resolve(top, variables.GIT_WORK_TREE);
    const isBare = options.bare || (!workTree && posix.basename(wanted) !== ".git");
    const template = options.template ?? variables.GIT_TEMPLATE_DIR ?? config.getPath("init.templateDir");
    for (const directory of DIRECTORIES) disk.makeDirectory(`${wanted}/${directory}`);
    if (template) copyTemplate(posix.resolve(environment.cwd, template), wanted);
    writeConfig(wanted, isBare, workTree && `${workTree}/.git` !== wanted ? workTree : undefined);
    // HEAD comes last: it is what makes the directory a repository.
    disk.writeFile(`${wanted}/HEAD`, `ref: refs/heads/${branch}\n`, { sync: true });
  } else if (options.initialBranch !== undefined) environment.warn(`re-init: ignored --initial-branch=${branch}`);

  return { top, gitDir: wanted, existed: existing !== undefined };
}

/** Creates a repository, or leaves an existing one as it is, and starts its log. */
export async function init(
  environment: Environment,
  options: InitOptions = {},
): Promise<{ gitDir: DiskPath; existed: boolean }> {
  const { top, gitDir, existed } = createLayout(environment, options, "init");
  const repo = openGitRepo({
    ...environment,
    cwd: disk.realPath(top) ?? top,
    variables: { ...environment.variables, GIT_DIR: gitDir },
  });
  try {
    await withHistory(repo, () => {}, { baselineCommand: existed ? undefined : "init" });
    return { gitDir: repo.gitDir, existed };
  } finally {
    repo.close();
  }
}

function copyTemplate(from: DiskPath, to: DiskPath): void {
  disk.makeDirectory(to);
  for (const { name } of disk.listDirectory(from).filter((entry) => !entry.name.startsWith("."))) {
    const stats = disk.stat(`${from}/${name}`);
    if (stats?.isDirectory()) copyTemplate(`${from}/${name}`, `${to}/${name}`);
    else if (stats && !disk.exists(`${to}/${name}`)) {
      disk.writeFile(`${to}/${name}`, disk.readFile(`${from}/${name}`) ?? "", {
        mode: stats.mode & 0o100 ? 0o777 : 0o666,
      });
    }
  }
}

/** Finds out what the file system can do by trying it on the configuration file. */
function writeConfig(gitDir: DiskPath, isBare: boolean, workTree: DiskPath | undefined): void {
  const path = `${gitDir}/config`;
  disk.writeFile(path, "", { flags: "a" });
  const mode = disk.stat(path)?.mode ?? 0;
  const hasModes = unlessRefused(() => {
    disk.setPermissions(path, mode ^ 0o100);
    const changed = disk.stat(path)?.mode !== mode;
    disk.setPermissions(path, mode);
    return changed;
  });
  const hasSymlinks = unlessRefused(() => {
    disk.symbolicLink(Buffer.from("config"), `${gitDir}/link-probe`);
    disk.removeFile(`${gitDir}/link-probe`);
    return true;
  });
  const settings = {
    repositoryformatversion: "0",
    filemode: String(hasModes ?? false),
    bare: String(isBare),
    logallrefupdates: isBare ? undefined : "true",
    worktree: workTree,
    symlinks: hasSymlinks ? undefined : "false",
    ignorecase: disk.exists(`${gitDir}/CoNfIg`) ? "true" : undefined,
  };
  let text = disk.readBytes(path) ?? "";
  for (const [key, value] of Object.entries(settings))
    if (value !== undefined) text = setValues(text, `core.${key}`, [value]);
  disk.writeFile(path, text, { sync: true });
}
