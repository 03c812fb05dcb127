import { gc as collect } from "../../operations/gc/gc.js";
import { throwIfStopped } from "../../progress.js";
import type { GcOptions } from "../options.js";
import type { Scope } from "../scope.js";
import type { Collected } from "../types.js";

export function gc({ repo }: Scope, options: GcOptions): Promise<Collected> {
  throwIfStopped(options);
  return collect(repo, { ...options, monitor: options });
}
