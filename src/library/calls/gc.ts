import { gc as collect } from "../../operations/gc/gc.js";
import type { GcOptions } from "../options.js";
import type { Scope } from "../scope.js";
import type { Collected } from "../types.js";

export function gc({ repo, invocation }: Scope, options: GcOptions): Promise<Collected> {
  // Nothing is recorded, but the signal and the settings are checked as for any change.
  invocation(["gc"], options);
  return collect(repo, { ...options, monitor: options });
}
