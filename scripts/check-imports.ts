// Holds the rule in docs/architecture.md: imports point down the list of layers, never up.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";

const LAYERS: readonly (readonly string[])[] = [
  ["launch"],
  ["cli", "gitlet"],
  ["index"],
  ["library"],
  ["watch"],
  ["operations"],
  ["history"],
  ["merge"],
  ["diff"],
  ["transport"],
  ["worktree"],
  ["git"],
  ["kernels"],
  ["errors", "progress"],
  ["bytes"],
];
/** Merge and diff are pure functions of trees and blobs, so they may not reach these, though they lie below. */
const IMPURE = /^(transport|worktree|git\/refs)\//;

function layerOf(file: string): number {
  const name = file.split("/")[0]?.replace(/\.[jt]s$/, "") ?? "";
  return LAYERS.findIndex((layer) => layer.includes(name));
}

function violations(root: string, file: string): string[] {
  if (layerOf(file) < 0) return [`${file} is in no layer`];
  const source = readFileSync(join(root, file), "utf8");
  return [...source.matchAll(/(?:from|import)\s*\(?\s*"(\.[^"]*\.js)"/g)]
    .map((match) => relative(root, join(root, dirname(file), match[1] ?? "")).replaceAll(sep, "/"))
    .filter((target) => layerOf(target) < layerOf(file) || (/^(merge|diff)\//.test(file) && IMPURE.test(target)))
    .map((target) => `${file} may not import ${target}`);
}

const root = process.argv[2] ?? "src";
const found = readdirSync(root, { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".ts"))
  .flatMap((file) => violations(root, file.replaceAll(sep, "/")));
for (const line of found) console.error(line);
process.exitCode = found.length > 0 ? 1 : 0;
