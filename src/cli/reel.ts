#!/usr/bin/env node
import { main } from "./main.js";
import { processArguments, processSurroundings, processTerminal } from "./process.js";

process.exitCode = await main(processArguments(), processSurroundings(), processTerminal());
