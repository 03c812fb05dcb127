import { type ByteString, toText } from "../bytes.js";
import { parseBoolean } from "../git/config/config.js";
import { childVariables } from "../git/environment.js";
import type { Repository } from "../git/repository.js";
import { OutputClosed } from "./terminal.js";

export interface Pager {
  write(data: Buffer): void;
  /** Resolves when the pager wants more. */
  drain(): Promise<void>;
  /** Resolves when the user has left it. */
  close(): Promise<void>;
}

function pagerCommand({ config, environment }: Repository, command: string): ByteString {
  const own = config.get(`pager.${command}`);
  const isWanted = own === undefined ? true : parseBoolean(own);
  if (isWanted === false) return "";
  const { GIT_PAGER, PAGER } = environment.variables;
  return GIT_PAGER ?? (isWanted ? undefined : own) ?? config.get("core.pager") ?? PAGER ?? "less";
}

/** Starts the user's pager, if they have one. */
export async function startPager(repo: Repository, command: string): Promise<Pager | undefined> {
  const line = pagerCommand(repo, command);
  if (line === "" || line === "cat") return undefined;
  const { spawn } = await import("node:child_process");
  const { LESS = "FRX", LV = "-c" } = repo.environment.variables;
  const script = line === "less" ? "if command -v less >/dev/null; then less; else cat; fi" : toText(line);
  const child = spawn("sh", ["-c", script], {
    stdio: ["pipe", "inherit", "inherit"],
    env: childVariables(repo.environment, { LESS, LV, GIT_PAGER_IN_USE: "true" }),
  });
  // Ctrl-C belongs to the pager; leaving before it would strand it on the terminal.
  const ignore = (): void => {};
  process.on("SIGINT", ignore);
  child.stdin.on("error", ignore);
  const ended = new Promise<void>((resolve) => child.on("close", resolve).on("error", resolve));
  return {
    write(data) {
      if (child.stdin.destroyed) throw new OutputClosed();
      child.stdin.write(data);
    },
    drain: () => new Promise((resolve) => child.stdin.write("", () => resolve())),
    async close() {
      child.stdin.end();
      await ended;
      process.off("SIGINT", ignore);
    },
  };
}
