// Decides whether reel may open a repository at all.
import { lowerAscii } from "../bytes.js";
import { ReelError, unsupported } from "../errors.js";
import { lstat, realPath } from "../system/disk.js";
import type { Environment } from "../system/environment.js";
import type { Config } from "./config/config.js";
import { loadConfig } from "./config/load.js";
import type { Location } from "./discover.js";

const UNDERSTOOD_EXTENSIONS = ["noop", "preciousobjects", "partialclone", "worktreeconfig", "relativeworktrees"];

export function requireKnownFormat(config: Config): void {
  const version = config.getInteger("core.repositoryFormatVersion") ?? 0;
  if (version > 1) throw unsupported(`repository format version ${version}`);
  const objectFormat = lowerAscii(config.get("extensions.objectFormat") ?? "sha1");
  if (objectFormat === "sha256") throw unsupported("the SHA-256 object format (extensions.objectFormat = sha256)");
  if (objectFormat !== "sha1") throw unsupported(`the object format '${objectFormat}'`);
  const refStorage = config.get("extensions.refStorage") ?? "files";
  if (refStorage !== "files") throw unsupported(`the ${refStorage} ref storage (extensions.refStorage)`);
  // Version 0 predates extensions, and Git ignores unknown ones there.
  if (version === 0) return;
  for (const { name } of config.entries) {
    const extension = /^extensions\.(.*)$/s.exec(lowerAscii(name))?.[1];
    if (extension && ![...UNDERSTOOD_EXTENSIONS, "objectformat", "refstorage"].includes(extension)) {
      throw unsupported(`the repository extension '${extension}'`);
    }
  }
}

/** A repository's hooks and settings run code, so one that another user owns must be listed in `safe.directory`. */
export function requireTrustedOwner(environment: Environment, { gitDir, impliedWorkTree, isExplicit }: Location): void {
  const user = process.geteuid?.();
  if (isExplicit || user === undefined) return;
  const trusted = user === 0 ? [0, Number(environment.variables.SUDO_UID)] : [user];
  const top = impliedWorkTree ?? gitDir;
  if ([top, gitDir].every((path) => trusted.includes(lstat(path)?.uid ?? user))) return;

  const listed = loadConfig(environment).getAll("safe.directory");
  const isAllowed = listed.slice(listed.lastIndexOf("") + 1).some((entry) => {
    const path = entry.replace(/^~(?=\/)/, environment.variables.HOME ?? "~");
    return path === "*" || (path.endsWith("/*") ? top.startsWith(path.slice(0, -1)) : realPath(path) === top);
  });
  if (isAllowed) return;
  throw new ReelError("unsafe-path", `detected dubious ownership in repository at '${top}'`, {
    hint: "It belongs to another user. If you trust it, add its path to safe.directory in your global Git configuration.",
  });
}
