import { posix } from "node:path";
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { type DiskPath, failedWith, readBytes, realPath, stat } from "../../system/disk.js";
import type { Environment } from "../../system/environment.js";
import { RefStore } from "../refs/store.js";
import { wildmatch } from "../text/wildmatch.js";
import { Config, type ConfigEntry, type ConfigScope, expandHome, isSwitchedOn, OPTIONAL } from "./config.js";
import { commandSettings } from "./settings.js";
import { parseConfigText } from "./syntax.js";

interface Location {
  readonly gitDir: DiskPath;
  readonly commonDir: DiskPath;
  /** Where a relative path starts: the first of these that is known, or else the current directory. */
  readonly workTree?: DiskPath | undefined;
  readonly impliedWorkTree?: DiskPath | undefined;
}

const MAX_INCLUDE_DEPTH = 10;
/** Depth alone is no bound: ten files that each include the next ten times make ten billion. */
const MAX_INCLUDES = 1000;

/** Reads every source of settings in Git's order. Without a location, the repository's own files are left out. */
export function loadConfig(environment: Environment, location?: Location): Config {
  const own = [...userEntries(environment), ...(location ? repositoryEntries(location) : [])];
  for (const [name, value] of commandSettings(environment))
    own.push({ name, value, scope: "command", file: undefined });
  const home = environment.variables.HOME;
  const top = location?.workTree ?? location?.impliedWorkTree ?? environment.cwd;
  const entries = new Includes(own, environment, location).expand(own, 0).map((entry) => {
    const path = entry.value && OPTIONAL.test(entry.value) && expandHome(entry.value.replace(OPTIONAL, ""), home);
    return path ? { ...entry, isAbsent: !stat(posix.resolve(top, path)) } : entry;
  });
  return new Config(entries, home);
}

/** Where the user keeps one of Git's files, such as `ignore`, under the XDG convention. */
export function userFilePath({ variables }: Environment, name: string): DiskPath | undefined {
  if (variables.XDG_CONFIG_HOME) return `${variables.XDG_CONFIG_HOME}/git/${name}`;
  return variables.HOME === undefined ? undefined : `${variables.HOME}/.config/git/${name}`;
}

function readEntries(file: DiskPath, scope: ConfigScope): ConfigEntry[] {
  return parseConfigText(readBytes(file) ?? "", file).flatMap((piece) =>
    piece.kind === "variable" ? [{ name: piece.name, value: piece.value, scope, file }] : [],
  );
}

function userEntries(environment: Environment): ConfigEntry[] {
  const { variables, cwd } = environment;
  const read = (file: ByteString | undefined, scope: ConfigScope): ConfigEntry[] => {
    try {
      return file ? readEntries(posix.resolve(cwd, file), scope) : [];
    } catch (error) {
      // After `su`, HOME often names a directory that is closed to this user.
      if (failedWith(error, "EACCES")) return [];
      throw error;
    }
  };
  const system = isSwitchedOn(variables, "GIT_CONFIG_NOSYSTEM")
    ? ""
    : (variables.GIT_CONFIG_SYSTEM ?? "/etc/gitconfig");
  const global =
    variables.GIT_CONFIG_GLOBAL === undefined
      ? [userFilePath(environment, "config"), expandHome("~/.gitconfig", variables.HOME)]
      : [variables.GIT_CONFIG_GLOBAL];
  return [...read(system, "system"), ...global.flatMap((file) => read(file, "global"))];
}

function repositoryEntries({ gitDir, commonDir }: Location): ConfigEntry[] {
  const local = readEntries(`${commonDir}/config`, "local");
  if (!new Config(local).getBoolean("extensions.worktreeConfig")) return local;
  return [...local, ...readEntries(`${gitDir}/config.worktree`, "worktree")];
}

/** Splices the files that `include` and `includeIf` name in after the entries that name them. */
class Includes {
  private remoteUrls: ByteString[] | undefined;
  private includes = 0;

  constructor(
    private readonly roots: readonly ConfigEntry[],
    private readonly environment: Environment,
    private readonly location: Location | undefined,
  ) {}

  expand(entries: readonly ConfigEntry[], depth: number): ConfigEntry[] {
    return entries.flatMap((entry) => {
      const condition = /^includeif\.(.*)\.path$/s.exec(entry.name)?.[1];
      const applies = condition === undefined ? entry.name === "include.path" : this.holds(condition, entry);
      if (!applies) return [entry];
      const file = this.target(entry);
      const included = readEntries(file, entry.scope);
      if (included.length > 0 && depth >= MAX_INCLUDE_DEPTH) {
        throw new ReelError(
          "bad-config",
          `exceeded maximum include depth (${depth}) including ${file} from ${entry.file}`,
          {
            hint: "The files probably include each other.",
          },
        );
      }
      if (included.length > 0 && ++this.includes > MAX_INCLUDES) {
        throw new ReelError(
          "limit-exceeded",
          `over ${MAX_INCLUDES} config files are included, the last from ${entry.file}`,
        );
      }
      return [entry, ...this.expand(included, depth + 1)];
    });
  }

  private target(entry: ConfigEntry): DiskPath {
    const path = new Config([entry], this.environment.variables.HOME).getPath(entry.name) ?? "";
    if (path.startsWith("/")) return path;
    if (entry.file === undefined) throw new ReelError("bad-config", "relative config includes must come from files");
    return `${posix.dirname(entry.file)}/${path}`;
  }

  private holds(condition: ByteString, entry: ConfigEntry): boolean {
    const [, kind, pattern = ""] =
      /^(gitdir|gitdir\/i|onbranch|hasconfig:remote\.\*\.url):(.*)$/s.exec(condition) ?? [];
    if (kind === undefined) return false;
    if (kind.startsWith("hasconfig")) return this.urls().some((url) => wildmatch(pattern, url, { pathname: true }));
    if (!this.location) return false;
    const { gitDir, commonDir } = this.location;
    const open = pattern.endsWith("/") ? `${pattern}**` : pattern;
    if (kind === "onbranch") {
      const branch = new RefStore(gitDir, commonDir).currentBranch();
      return branch !== undefined && wildmatch(`refs/heads/${open}`, branch, { pathname: true });
    }
    const options = { pathname: true, ignoreCase: kind === "gitdir/i" };
    const glob = this.directoryGlob(open, entry);
    return this.spellingsOf(gitDir).some((directory) => wildmatch(glob, directory, options));
  }

  /** A pattern may name the directory as it really is, or through the link by which the user's shell came to it. */
  private spellingsOf(gitDir: DiskPath): DiskPath[] {
    const real = realPath(gitDir) ?? gitDir;
    const shown = this.environment.variables.PWD;
    const linked = shown ? `${shown}/${posix.basename(gitDir)}` : undefined;
    return linked && realPath(linked) === real ? [real, gitDir, linked] : [real, gitDir];
  }

  private directoryGlob(pattern: ByteString, { file }: ConfigEntry): ByteString {
    if (pattern.startsWith("./") && file !== undefined) {
      return posix.dirname(realPath(file) ?? file).replace(/[*?[\\]/g, "\\$&") + pattern.slice(1);
    }
    const home = this.environment.variables.HOME;
    const expanded = expandHome(pattern, home && (realPath(home) ?? home)) ?? pattern;
    return expanded.startsWith("/") ? expanded : `**/${expanded}`;
  }

  /** URLs count wherever they are set, later files too, so this reads everything once with no URL known. */
  private urls(): ByteString[] {
    if (!this.remoteUrls) {
      this.remoteUrls = [];
      const entries = this.expand(this.roots, 0);
      this.remoteUrls = entries.filter(({ name }) => /^remote\..*\.url$/s.test(name)).map(({ value }) => value ?? "");
    }
    return this.remoteUrls;
  }
}
