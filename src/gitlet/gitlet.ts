#!/usr/bin/env node
import { processArguments, processSurroundings, processTerminal } from "../cli/process.js";
import { main } from "./main.js";

process.exitCode = await main(processArguments(), processSurroundings(), processTerminal());
