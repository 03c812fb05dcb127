#!/usr/bin/env node
import { loadProgram } from "./load-program.js";

void loadProgram(__dirname, "all", require).program.runExecutable("gitlet");
