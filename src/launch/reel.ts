#!/usr/bin/env node
import { loadProgram, QUICK_COMMANDS } from "./load-program.js";

// Only the whole program has the chooser of `add --patch`.
const mayChooseHunks = process.argv[2] === "add" && process.argv.some((word) => /^-(?:-patch$|[^-]*p)/.test(word));
const name = QUICK_COMMANDS.find((command) => command === process.argv[2] && !mayChooseHunks) ?? "all";
void loadProgram(__dirname, name, require).program.runExecutable("reel");
