// Holds the rules in docs/architecture.md: imports point down the list of layers, the terminal stays on its own side,
// and no imports form a circle.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";

const LAYERS: readonly (readonly string[])[] = [
  ["launch"],
  ["cli", "gitlet"],
  ["index"],
  ["library"],
  ["commands"],
  ["terminal"],
  ["audit", "watch"],
  ["spec"],
  ["engine"],
  ["history"],
  ["merge"],
  ["diff"],
  ["transport"],
  ["worktree"],
  ["programs"],
  ["git"],
  ["kernels", "system"],
  ["errors", "progress", "validate"],
  ["bytes"],
];
/** Merge and diff are pure functions of trees and blobs, so they may not reach these, though they lie below. */
const IMPURE = /^(transport|worktree|programs|git\/refs)\//;
/** Only these may import each other's files. The library loads none of them. */
const TERMINAL_SIDE = /^(launch|cli|gitlet|terminal)\/|^commands\/[^/]+\/print(\.ts$|\/)/;

type Graph = ReadonlyMap<string, readonly string[]>;

function layerOf(file: string): number {
  const name = file.split("/")[0]?.replace(/\.ts$/, "") ?? "";
  return LAYERS.findIndex((layer) => layer.includes(name));
}

/** Imports of types, and those made at run time, count too. */
function importsOf(root: string, file: string): string[] {
  return [...readFileSync(join(root, file), "utf8").matchAll(/(?:from|import)\s*\(?\s*"(\.[^"]*)\.js"/g)].map(
    (match) => `${relative(root, join(root, dirname(file), match[1] ?? "")).replaceAll(sep, "/")}.ts`,
  );
}

function isForbidden(file: string, target: string): boolean {
  return (
    layerOf(target) < layerOf(file) ||
    (/^(merge|diff)\//.test(file) && IMPURE.test(target)) ||
    (TERMINAL_SIDE.test(target) && !TERMINAL_SIDE.test(file))
  );
}

/** One circle for each import that leads back to a file on the way to it. */
function circlesIn(graph: Graph): string[] {
  const [circles, finished] = [new Set<string>(), new Set<string>()];
  const visit = (file: string, way: readonly string[]): void => {
    if (way.includes(file)) circles.add(`a circle: ${[...way.slice(way.indexOf(file)), file].join(" -> ")}`);
    else if (!finished.has(file)) {
      for (const target of graph.get(file) ?? []) visit(target, [...way, file]);
      finished.add(file);
    }
  };
  for (const file of graph.keys()) visit(file, []);
  return [...circles];
}

const root = process.argv[2] ?? "src";
const files = readdirSync(root, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".ts"));
const graph: Graph = new Map(files.sort().map((file) => [file.replaceAll(sep, "/"), importsOf(root, file)]));
const found = [...graph].flatMap(([file, targets]) =>
  layerOf(file) < 0
    ? [`${file} is in no layer`]
    : targets.filter((target) => isForbidden(file, target)).map((target) => `${file} may not import ${target}`),
);
found.push(...circlesIn(graph));
for (const line of found) console.error(line);
process.exitCode = found.length > 0 ? 1 : 0;
