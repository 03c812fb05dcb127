import { gc as collect } from "../../commands/gc/run.js";
import type { GcOptions } from "../../engine/api/options.js";
import type { Collected } from "../../engine/api/results.js";
import type { Scope } from "../legacy.js";

export function gc({ repo, invocation }: Scope, options: GcOptions): Promise<Collected> {
  // Nothing is recorded, but the signal and the settings are checked as for any change.
  invocation(["gc"], options);
  return collect(repo, { ...options, monitor: options });
}
