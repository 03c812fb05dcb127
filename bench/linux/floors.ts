// The least that a workload must do, as a command for one core: inflate, stat or hash its input once.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CACHE, git } from "./workloads.js";

/** Git inflates, in pack order, each blob that only one side has under its path. */
export function inflateCandidates(directory: string): string[] {
  const changes = git(directory, ["diff-tree", "-r", "--no-renames", "--diff-filter=AD", "old", "new"]);
  const wanted = new Set(changes.match(/\b[0-9a-f]{40}\b/g));
  const packs = join(directory, ".git/objects/pack");
  const inPackOrder = readdirSync(packs)
    .filter((name) => name.endsWith(".idx"))
    .flatMap((name) => git(directory, ["show-index"], readFileSync(join(packs, name))).split("\n"))
    .map((line) => line.split(" "))
    .filter(([, oid]) => wanted.has(oid ?? ""))
    .sort(([a], [b]) => Number(a) - Number(b));
  const list = join(CACHE, "floor-objects");
  writeFileSync(list, inPackOrder.map(([, oid]) => `${oid}\n`).join(""));
  return ["sh", "-c", 'exec git cat-file --batch --buffer <"$0" >/dev/null', list];
}

export function statFiles(): string[] {
  return ["git", "-c", "core.preloadIndex=false", "diff-files", "--quiet"];
}

export function hashFiles(): string[] {
  return ["sh", "-c", "find . -name .git -prune -o -type f -exec cat {} + | openssl sha1"];
}
