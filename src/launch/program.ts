// Everything that the executables run. The build makes one script of it, whose modules start only when first used.
import { processArguments, processSurroundings, processTerminal } from "../cli/process.js";

export const MAINS = {
  reel: () => import("../cli/main.js"),
  gitlet: () => import("../gitlet/main.js"),
};

export async function runExecutable(name: keyof typeof MAINS): Promise<void> {
  // Should Node run out of work before the command ends, that must not look like success.
  process.exitCode = 128;
  const { main } = await MAINS[name]();
  process.exitCode = await main(processArguments(), processSurroundings(), processTerminal());
}
