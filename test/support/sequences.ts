// Histories and helpers for the tests of rebase, cherry-pick and revert.
import { expect, test } from "vitest";
import { words } from "./cases.js";
import { smallTwins } from "./reel.js";

/** Shell functions: `c NAME [FILE [TEXT]]` commits one file, and `m BRANCH...` merges. */
export const TOOLS = `c() { mkdir -p "$(dirname "\${2:-$1}")"; echo "\${3:-$1}" >"\${2:-$1}"; git add -A; git commit -qm "$1"; }
m() { git merge -q --no-ff --no-edit "$@" >/dev/null; }
`;

/** `topic`, which is checked out, has t1 to t3. `main` has moved on since. */
export const TOPIC = "git checkout -qb topic HEAD~; c t1; c t2; c t3";
/** The same, but t2 changes `f`, as `main` did. */
export const CLASH = "git checkout -qb topic HEAD~; c t1; c t2 f; c t3";

/** Variables that make a `sed` script the editor of the todo list. */
export const editingTodo = (script) => ({ GIT_SEQUENCE_EDITOR: `sed -i -e '${script}'` });

/** Git 2.39 leaves a todo line's subject without the mark that current Git and reel put before it. */
const withoutMarks = (text) => text.replace(/^( +\w+ (?:-[cC] )?[0-9a-f]{7}) # /gm, "$1 ");

/**
 * Like `twinCases`. A command may also be `[line, variables]`, and one that starts with `git ` is run by git in both.
 * `status` compares what stock git makes of the two repositories.
 */
export function sequenceCases(cases) {
  test.each(cases.map(([name, script, ...commands]) => [name, script, commands]))(
    "%s",
    async (_name, script, commands) => {
      const twins = smallTwins(TOOLS + script);
      for (const command of commands) {
        const [line, env] = [command].flat();
        if (line === "status") expect(withoutMarks(twins.actual.git("status"))).toBe(twins.expected.git("status"));
        else if (line.startsWith("$")) twins.sh(TOOLS + line.slice(1));
        else await twins.run(words(line), { env, compare: line.includes("--skip") || env?.QUIET ? [] : ["stdout"] });
      }
      await twins.verify();
    },
  );
}
