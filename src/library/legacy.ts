// TEMPORARY: lets the calls in calls/ work until each has moved into its command's folder.
import type { ByteString } from "../bytes.js";
import type { Scope as NewScope } from "../engine/api/scope.js";
import { checkSettings } from "../git/config/unhonoured.js";
import type { Invocation } from "../history/transact.js";
import { type Monitor, throwIfStopped } from "../progress.js";
import type { Call } from "../spec/command.js";
import { SIGNATURES } from "./signatures.js";

export interface Scope extends Omit<NewScope, "invocation"> {
  invocation(words: readonly ByteString[], options: Monitor & { readonly dryRun?: boolean }): Invocation;
}

export function legacyCall<Args extends unknown[], Result>(
  name: keyof typeof SIGNATURES,
  load: () => Promise<(scope: Scope, ...args: Args) => Result | Promise<Result>>,
): Call<Args, Result> {
  return {
    operands: SIGNATURES[name],
    load: async () => {
      const action = await load();
      return (scope, ...args) => {
        const invocation: Scope["invocation"] = ([command = "", ...words], { onProgress, signal, dryRun }) => {
          if (!scope.isUnicode) return { ...scope.invocation, dryRun };
          for (const each of ["write", command]) checkSettings(scope.repo, each);
          throwIfStopped({ signal });
          return { command, args: words, monitor: { onProgress, signal }, dryRun };
        };
        return action({ repo: scope.repo, isUnicode: scope.isUnicode, invocation }, ...args);
      };
    },
  };
}
