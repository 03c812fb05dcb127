import { splitLines } from "../../../bytes.js";
import { type DiskPath, readBytes, realPath } from "../../../system/disk.js";
import { unescapePath } from "../../text/quote.js";

/** Git follows alternates of alternates this far. */
const MAX_DEPTH = 5;

/** `directory`, then every object directory that it borrows from, each once. Those that are gone are left out. */
export function objectDirectories(directory: DiskPath, extra: readonly DiskPath[]): DiskPath[] {
  const listed = alternatesOf(directory);
  if (listed.length + extra.length === 0) return [directory];
  const own = realPath(directory);
  const found = new Set<DiskPath>();
  const visit = (paths: readonly DiskPath[], depth: number): void => {
    for (const path of paths) {
      const real = realPath(path);
      if (real === undefined || real === own || found.has(real)) continue;
      found.add(real);
      if (depth < MAX_DEPTH) visit(alternatesOf(real), depth + 1);
    }
  };
  visit([...extra, ...listed], 0);
  return [directory, ...found];
}

function alternatesOf(directory: DiskPath): DiskPath[] {
  return splitLines(readBytes(`${directory}/info/alternates`) ?? "")
    .filter((line) => line !== "" && !line.startsWith("#"))
    .map(unquote)
    .filter((path) => !path.includes("\0"))
    .map((path) => (path.startsWith("/") ? path : `${directory}/${path}`));
}

function unquote(line: string): DiskPath {
  const quoted = /^"((?:[^"\\]|\\[\s\S])*)"$/.exec(line)?.[1];
  return quoted === undefined ? line : unescapePath(quoted);
}
