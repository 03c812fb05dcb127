import { posix } from "node:path";
import type { ByteString } from "../../bytes.js";
import type { RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { quotePath } from "../../git/text/quote.js";

export type PathStyle = (path: RepoPath) => ByteString;

/** Shows paths as Git does: quoted if they are odd, and with `relative` as seen from the current directory. */
export function pathStyle({ config, prefix }: GitRepo, { relative = false, spaces = false } = {}): PathStyle {
  const style = { highBytes: config.getBoolean("core.quotePath") ?? true, spaces };
  if (!relative || prefix === "") return (path) => quotePath(path, style);
  return (path) => {
    const near = posix.relative(`/${prefix}`, `/${path}`) || ".";
    return quotePath(path.endsWith("/") || near === "." ? `${near}/` : near, style);
  };
}

export function plural(count: number, noun: string, many = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : many}`;
}
