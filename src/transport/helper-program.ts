import { type ByteString, toBuffer } from "../bytes.js";
import { throwIfStopped } from "../progress.js";
import { shellCommand, startChild } from "../system/children/children.js";
import type { TransportContext } from "./types.js";

const MAX_OUTPUT_SIZE = 2 ** 20;

/** Runs a shell command that the user configured, and returns what it printed, or undefined if it failed. */
export async function runHelper(
  command: ByteString,
  input: ByteString,
  { environment, monitor }: TransportContext,
): Promise<ByteString | undefined> {
  const child = startChild(environment, shellCommand(command), {
    input: "pipe",
    output: "capture",
    signal: monitor?.signal,
  });
  let output = "";
  child.output?.on("data", (data: Buffer) => {
    output += data.toString("latin1");
    if (output.length > MAX_OUTPUT_SIZE) child.output?.destroy();
  });
  child.input?.end(toBuffer(input));
  await new Promise((resolve) => child.output?.on("close", resolve) ?? resolve(undefined));
  const { code } = await child.ended;
  throwIfStopped(monitor);
  return code === 0 ? output : undefined;
}
