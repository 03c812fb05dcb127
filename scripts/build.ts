// Bundles the executables and worker threads. Each command lands in a chunk that loads only when it runs.
import { chmodSync, readdirSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";

const OUTPUT = "dist/js";
const executables = ["src/cli/reel.ts", "src/gitlet/gitlet.ts"];
const workers = readdirSync("src", { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".worker.ts"))
  .map((file) => `src/${file}`);

rmSync(OUTPUT, { recursive: true, force: true });
await build({
  entryPoints: [...executables, ...workers],
  entryNames: "[name]",
  outdir: OUTPUT,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  logLevel: "warning",
});
for (const file of executables) chmodSync(`${OUTPUT}/${basename(file, ".ts")}.js`, 0o755);

// The script and styles that `reel audit report` puts in its page.
await build({
  entryPoints: ["src/cli/report/page/main.ts", "src/cli/report/page/style.css"],
  outdir: "dist/report",
  bundle: true,
  format: "iife",
  target: "es2023",
  logLevel: "warning",
});
