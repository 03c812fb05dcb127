import { test } from "vitest";
import { smallTwins } from "./reel.js";

/** Splits a command line at spaces, except inside single quotes. */
export function words(line) {
  return [...line.matchAll(/'([^']*)'|(\S+)/g)].map((match) => match[1] ?? match[2]);
}

/**
 * One twin test for each case: a name, a shell script that prepares `smallRepo`, then commands for git and reel.
 * A command that starts with `$` is a shell script for both, and one that starts with `dir: ` runs in that directory.
 * One that is meant to fail ends with its exit code: `rm f => 1`.
 */
export function twinCases(cases) {
  test.each(cases.map(([name, script, ...commands]) => [name, script, commands]))(
    "%s",
    async (_name, script, commands) => {
      const twins = smallTwins(script);
      for (const command of commands) {
        const [, cwd = "", line] = /^(?:([\w/]+): )?(.*)$/s.exec(command);
        if (line.startsWith("$")) twins.sh(line.slice(1));
        else await twins.run(words(line), { cwd });
      }
      await twins.verify();
    },
  );
}
