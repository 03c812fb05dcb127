import { fileURLToPath } from "node:url";
import { type ByteString, fromText } from "../bytes.js";
import { allFlags, type Spec } from "../spec/command.js";
import { type Flag, spellingsOf } from "../spec/parse.js";
import { loadSpecs } from "./commands.js";

function columns(rows: readonly (readonly [string, string])[], widest = 30): string {
  const width = Math.min(widest, Math.max(...rows.map(([left]) => left.length)));
  const indent = `\n${" ".repeat(width + 2)}`;
  return rows
    .map(([left, right]) => `  ${left.padEnd(width)}${left.length > width ? indent : ""}  ${right}\n`)
    .join("");
}

function spellings(name: string, spec: Flag): string {
  const names = spellingsOf(name, spec);
  const attached = spec.attached && (names.at(-1)?.startsWith("--") ? `[=<${spec.attached}>]` : `[<${spec.attached}>]`);
  return names.join(", ") + (spec.value ? ` <${spec.value}>` : (attached ?? ""));
}

export function commandHelp(spec: Spec): string {
  const forms = Object.values(spec.forms).flatMap(({ usage }) => usage);
  const usage = forms.map((form, line) => `${line === 0 ? "usage" : "   or"}: reel ${form}\n`).join("");
  const options = Object.entries(allFlags(spec)).map(([name, flag]) => [spellings(name, flag), flag.help] as const);
  const table = options.length > 0 ? `${columns(options)}\n` : "";
  return `${usage}\n${spec.summary}.\n\n${table}Example:\n  ${spec.example}\n`;
}

export async function overview(): Promise<ByteString> {
  // Both this file and the bundle lie two directories below the package's root.
  const manual = fromText(fileURLToPath(new URL("../../docs", import.meta.url)));
  return [
    "usage: reel [-C <path>] [-c <name>=<value>] [--git-dir=<path>] [--work-tree=<path>] [--no-pager] <command> [<args>]\n",
    columns((await loadSpecs()).map(([name, { summary }]) => [name, summary])),
    "Run 'reel <command> --help' for a command's options and an example, and 'reel --version' for the version.",
    `The manual is in ${manual}; after an accident, start with recipes.md.\n`,
  ].join("\n");
}
