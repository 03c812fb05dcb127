// Loads a bundled program together with the bytecode that the build saved, as parsing it would take longer than most commands.
import { readFileSync } from "node:fs";
import { Script } from "node:vm";

interface LoadedProgram {
  readonly program: typeof import("./program.js");
  readonly script: Script;
}

/** Each of these commands has a program of its own, a fraction of the size of "all". */
export const QUICK_COMMANDS: readonly string[] = ["status", "add", "commit", "diff"];

/** Bytecode fits only the Node that made it. Any other compiles the source. */
export function bytecodePath(directory: string, name: string): string {
  return `${directory}/${name}-${process.version}-${process.platform}-${process.arch}.bytecode`;
}

/** The program's file holds one function, which is given what a CommonJS module would find in its scope. */
export function loadProgram(directory: string, name: string, load: NodeJS.Require): LoadedProgram {
  const filename = `${directory}/${name}.program.js`;
  const cachedData = readIfPresent(bytecodePath(directory, name));
  const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData });
  const module = { exports: {} };
  script.runInThisContext()(module, load, filename);
  return { program: module.exports as LoadedProgram["program"], script };
}

function readIfPresent(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}
