#!/usr/bin/env node
import { loadProgram, QUICK_COMMANDS } from "./load-program.js";

// Only the whole program has the chooser of `add --patch`, and names for a stack trace.
const mayChooseHunks = process.argv[2] === "add" && process.argv.some((word) => /^-(?:-patch$|[^-]*p)/.test(word));
const needsAll = mayChooseHunks || process.env.REEL_DEBUG;
const name = QUICK_COMMANDS.find((command) => command === process.argv[2] && !needsAll) ?? "all";
void loadProgram(__dirname, name, require).program.runExecutable("reel");
