// Pipes straight to a child, with no shell in between. They suit only a program whose input stays open while it runs.

import { createRequire } from "node:module";
import type { ByteString } from "../../bytes.js";
import { ReelError, unlessFailing } from "../../errors.js";
import { type DiskPath, OpenFile } from "../disk.js";
import type { Environment } from "../environment.js";
import { withScratchDirectory } from "../scratch-directory.js";
import { attend, type Child, runChild, startChild, startChildOn } from "./children.js";
import type { ChildOptions } from "./launch.js";

interface Pipe {
  readonly reader: OpenFile;
  readonly writer: OpenFile;
}

export function makePipes<Name extends string>(
  environment: Environment,
  directory: DiskPath,
  names: readonly Name[],
): Record<Name, Pipe> {
  if (runChild(environment, ["mkfifo", ...names], { cwd: directory }).code !== 0)
    throw new ReelError("io", `cannot make named pipes in '${directory}' with mkfifo`);
  return Object.fromEntries(names.map((name) => [name, openPipe(`${directory}/${name}`)])) as Record<Name, Pipe>;
}

/** Opening one end waits for the other, unless the pipe is held open both ways meanwhile. */
function openPipe(path: DiskPath): Pipe {
  return OpenFile.forWriting(path, "r+").use(() => {
    const reader = OpenFile.forReading(path);
    if (!reader) throw new ReelError("io", `the pipe '${path}' has vanished`);
    return { reader, writer: OpenFile.forWriting(path, "w") };
  });
}

/**
 * Starts a program for a long exchange. With `startChild` every byte is copied once more, and the end of the output
 * shows only when the program exits, so that serves only where named pipes cannot.
 */
export function startConversation(
  environment: Environment,
  argv: readonly ByteString[],
  options: Pick<ChildOptions, "variables"> & { readonly signal: AbortSignal | undefined },
): Child {
  const pipes = watchablePipes(environment);
  if (!pipes) return startChild(environment, argv, { ...options, input: "pipe", output: "capture" });
  const { input, output, errors } = pipes;
  const { Socket }: typeof import("node:net") = createRequire(import.meta.url)("node:net");
  const streams = {
    stdin: new Socket({ fd: input.writer.descriptor, readable: false }),
    stdout: new Socket({ fd: output.reader.descriptor, writable: false }),
    stderr: new Socket({ fd: errors.reader.descriptor, writable: false }),
  };
  // Node ends a stream by shutting its socket down, which does nothing to a pipe.
  streams.stdin.on("finish", () => streams.stdin.destroy());
  const child = startChildOn(environment, argv, options, [
    input.reader.descriptor,
    output.writer.descriptor,
    environment.onProgramOutput ? errors.writer.descriptor : 2,
  ]);
  for (const end of [input.reader, output.writer, errors.writer]) end.close();
  return attend(environment, streams, child, options.signal);
}

function watchablePipes(environment: Environment): Record<"input" | "output" | "errors", Pipe> | undefined {
  // On macOS, an event loop is not told that a named pipe's writer has left.
  if (process.platform !== "linux") return undefined;
  return unlessFailing(["io"], () =>
    withScratchDirectory(environment, (at) => makePipes(environment, at, ["input", "output", "errors"])),
  );
}
