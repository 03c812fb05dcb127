// TEMPORARY: for resume.ts, until it calls the engine itself.
import type { CommitOptions } from "../../engine/api/options.js";
import { commitAsRequested } from "../../engine/commit/request.js";
import type { Scope } from "../legacy.js";

export function commit(scope: Scope, message: undefined, options: CommitOptions): Promise<string | null> {
  return commitAsRequested({ ...scope, invocation: scope.invocation([], options) }, message, options);
}
