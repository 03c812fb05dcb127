// Everything that the executables run. The build makes one script of it, whose modules start only when first used.
import { processArguments, processSurroundings, processTerminal } from "../cli/process.js";
import { lackOfAddresses } from "../kernels/address-space.js";

export const MAINS = {
  reel: () => import("../cli/main.js"),
  gitlet: () => import("../gitlet/main.js"),
};

export async function runExecutable(name: keyof typeof MAINS): Promise<void> {
  // Should Node run out of work before the command ends, that must not look like success.
  process.exitCode = 128;
  // With so few addresses that a thread cannot start, opening the log would abort the process.
  const lack = lackOfAddresses();
  if (lack) return processTerminal().stderr.write(Buffer.from(`fatal: ${lack.message}\nhint: ${lack.hint}\n`));
  const { main } = await MAINS[name]();
  process.exitCode = await main(processArguments(), processSurroundings(), processTerminal());
}
