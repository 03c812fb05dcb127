import { spawn } from "node:child_process";
import { type ByteString, toBuffer, toText } from "../bytes.js";
import { settingsVariable } from "../git/config/settings.js";
import { childVariables } from "../git/environment.js";
import { throwIfStopped } from "../progress.js";
import type { TransportContext } from "./types.js";

const MAX_OUTPUT_SIZE = 2 ** 20;

/** Runs a shell command that the user configured, and returns what it printed, or undefined if it failed. */
export async function runHelper(
  command: ByteString,
  input: ByteString,
  { environment, monitor }: TransportContext,
): Promise<ByteString | undefined> {
  const { onProgramOutput } = environment;
  const child = spawn("sh", ["-c", toText(command)], {
    cwd: toText(environment.cwd),
    env: childVariables(environment, { GIT_CONFIG_PARAMETERS: settingsVariable(environment) }),
    stdio: ["pipe", "pipe", onProgramOutput ? "pipe" : "inherit"],
    signal: monitor?.signal,
  });
  let output = "";
  child.stdout?.on("data", (data: Buffer) => {
    output += data.toString("latin1");
    if (output.length > MAX_OUTPUT_SIZE) child.stdout?.destroy();
  });
  child.stderr?.on("data", (data: Buffer) => onProgramOutput?.(data));
  // A helper need not read its input.
  child.stdin?.on("error", () => {}).end(toBuffer(input));
  // Not "close": a daemon that the helper starts, such as the credential cache, keeps standard error open.
  const succeeded = await new Promise<boolean>((resolve) => {
    const printed = new Promise((done) => child.stdout?.on("close", done));
    child.on("error", () => resolve(false)).on("exit", (status) => printed.then(() => resolve(status === 0)));
  });
  child.stdout?.destroy();
  child.stderr?.destroy();
  throwIfStopped(monitor);
  return succeeded ? output : undefined;
}
