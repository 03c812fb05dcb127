import type { ByteString } from "../bytes.js";
import { parseBoolean } from "../git/config/config.js";
import type { GitRepo } from "../git/repository.js";
import { ignoreKeyboardSignals, shellCommand, startChild } from "../system/children/children.js";
import { OutputClosed } from "./terminal.js";

export interface Pager {
  write(data: Buffer): void;
  /** Resolves when the pager wants more. */
  drain(): Promise<void>;
  /** Resolves when the user has left it. */
  close(): Promise<void>;
}

function pagerCommand({ config, environment }: GitRepo, command: string): ByteString {
  const own = config.get(`pager.${command}`);
  const isWanted = own === undefined ? true : parseBoolean(own);
  if (isWanted === false) return "";
  const { GIT_PAGER, PAGER } = environment.variables;
  return GIT_PAGER ?? (isWanted ? undefined : own) ?? config.get("core.pager") ?? PAGER ?? "less";
}

/** Starts the user's pager, if they have one. */
export async function startPager(repo: GitRepo, command: string): Promise<Pager | undefined> {
  const line = pagerCommand(repo, command);
  if (line === "" || line === "cat") return undefined;
  // A pager always writes to the terminal.
  const { onProgramOutput: _, ...environment } = repo.environment;
  const { LESS = "FRX", LV = "-c" } = environment.variables;
  const script = line === "less" ? "if command -v less >/dev/null; then exec less; else exec cat; fi" : line;
  const { input, ended } = startChild(environment, shellCommand(script), {
    variables: { LESS, LV, GIT_PAGER_IN_USE: "true" },
    input: "pipe",
  });
  if (!input) return undefined;
  // Leaving before the pager would strand it on the terminal.
  const heedKeys = ignoreKeyboardSignals();
  return {
    write(data) {
      if (input.destroyed) throw new OutputClosed();
      input.write(data);
    },
    drain: () => new Promise((resolve) => input.write("", () => resolve())),
    async close() {
      input.end();
      await ended;
      heedKeys();
    },
  };
}
