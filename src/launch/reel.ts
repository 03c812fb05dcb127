#!/usr/bin/env node
import { loadProgram, QUICK_COMMANDS } from "./load-program.js";

const name = QUICK_COMMANDS.find((command) => command === process.argv[2]) ?? "all";
void loadProgram(__dirname, name, require).program.runExecutable("reel");
