// Builds dist/js and dist/report. docs/architecture.md says why the executables are bundled as they are.
import { chmodSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { type BuildOptions, build, type Metafile } from "esbuild";
import { QUICK_COMMANDS } from "../../src/launch/load-program.js";
import { saveBytecode } from "./bytecode.js";
import { licencesOf } from "./licences.js";
import { installedAddon, onlyCommand, ownRequire } from "./plugins.js";

const OUTPUT = "dist/js";
const EXECUTABLES = ["reel", "gitlet"];
const PRELUDE = `"use strict";const bundleRequire=require,bundleUrl=require("node:url").pathToFileURL(__filename).href;`;

const FOR_NODE = { bundle: true, platform: "node", target: "node20", logLevel: "warning" } satisfies BuildOptions;
const COMMON_JS = {
  ...FOR_NODE,
  format: "cjs",
  external: ["https-proxy-agent", "iconv-lite", "classic-level/package.json"],
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "bundleUrl" },
  // Names stay, for stack traces.
  minifyWhitespace: true,
  lineLimit: 160,
} satisfies BuildOptions;
const AS_FILES = { entryNames: "[name]", outdir: OUTPUT, outExtension: { ".js": ".cjs" } } satisfies BuildOptions;

async function buildProgram(name: string): Promise<Metafile> {
  const { metafile } = await build({
    ...COMMON_JS,
    // Each 100 kB costs a millisecond to load. Under REEL_DEBUG the launcher takes "all", which keeps its names.
    ...(name !== "all" && { minify: true }),
    entryPoints: ["src/launch/program.ts"],
    outfile: `${OUTPUT}/${name}.program.js`,
    plugins: [installedAddon, ownRequire, ...(name === "all" ? [] : [onlyCommand(name)])],
    banner: { js: `(function(module,require,__filename){${PRELUDE}` },
    footer: { js: "})" },
    metafile: true,
  });
  return metafile;
}

function workerFiles(): string[] {
  return readdirSync("src", { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".worker.ts"))
    .map((file) => `src/${file}`);
}

rmSync(OUTPUT, { recursive: true, force: true });
const [everything] = await Promise.all([
  buildProgram("all"),
  ...QUICK_COMMANDS.map(buildProgram),
  build({
    ...COMMON_JS,
    ...AS_FILES,
    entryPoints: workerFiles(),
    plugins: [installedAddon, ownRequire],
    banner: { js: PRELUDE },
  }),
  build({ ...COMMON_JS, ...AS_FILES, entryPoints: EXECUTABLES.map((name) => `src/launch/${name}.ts`) }),
  build({
    ...FOR_NODE,
    entryPoints: ["src/index.ts"],
    outfile: `${OUTPUT}/index.js`,
    format: "esm",
    packages: "external",
  }),
  // The script and styles that `reel audit report` puts in its page.
  build({
    entryPoints: ["src/audit/report/page/main.ts", "src/audit/report/page/style.css"],
    outdir: "dist/report",
    bundle: true,
    format: "iife",
    target: "es2023",
    logLevel: "warning",
  }),
]);
for (const name of EXECUTABLES) chmodSync(`${OUTPUT}/${name}.cjs`, 0o755);
writeFileSync(`${OUTPUT}/LICENCES.txt`, licencesOf(Object.keys(everything.inputs)));
await saveBytecode(resolve(OUTPUT));
