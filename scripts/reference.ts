// Writes docs/reference.md from the commands' specs. With --check, it only fails if that page is out of date.
import { readFileSync, writeFileSync } from "node:fs";
import { loadSpecs } from "../src/cli/commands.js";
import { commandHelp } from "../src/cli/help.js";

const PAGE = new URL("../docs/reference.md", import.meta.url);
const INTRODUCTION = `# Reference

Every command, as \`reel COMMAND --help\` describes it. [Commands](commands.md) lists the differences from Git.
\`npm run reference\` writes this page.
`;

const sections = (await loadSpecs()).map(([name, spec]) => `## ${name}\n\n\`\`\`\n${commandHelp(spec)}\`\`\`\n`);
const page = [INTRODUCTION, ...sections].join("\n");
if (!process.argv.includes("--check")) writeFileSync(PAGE, page);
else if (readFileSync(PAGE, "utf8") !== page)
  throw new Error("docs/reference.md is out of date: run 'npm run reference'");
