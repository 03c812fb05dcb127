import type { Command } from "./command.js";

export interface CommandEntry {
  readonly summary: string;
  /** A command's code is loaded only when it runs. */
  readonly load: () => Promise<{ readonly command: Command }>;
}

export const COMMANDS: Readonly<Record<string, CommandEntry>> = {
  bench: { summary: "Measure rename detection, beside git", load: () => import("./commands/bench.js") },
  diff: { summary: "List changed files, with renames and copies", load: () => import("./commands/diff.js") },
  log: { summary: "Show commits", load: () => import("./commands/log.js") },
};
