import type { ByteString } from "../bytes.js";
import { isValidBranchName } from "../git/refs/names.js";
import { branch, checkoutBranch, removeBranch, reset } from "./branches.js";
import type { Gitlet } from "./gitlet.js";
import { init } from "./init.js";
import { find, globalLog, log } from "./log.js";
import { merge } from "./merge.js";
import { add, checkoutFile, commit, remove } from "./staging.js";
import { status } from "./status.js";

interface Command {
  readonly accepts: (operands: readonly ByteString[]) => boolean;
  readonly run: (session: Gitlet, ...operands: ByteString[]) => void | Promise<void>;
}

/** A ref is a file, and its name must leave room for `.lock`. */
const MAX_NAME_PART = 250;

function isStorable(name: ByteString): boolean {
  return isValidBranchName(name) && name.split("/").every((part) => part.length <= MAX_NAME_PART);
}

/** `newName` is the place of an operand that may become the name of a branch or remote. */
function taking(count: number, run: Command["run"], { newName = -1 } = {}): Command {
  return {
    accepts: (operands) =>
      operands.length === count && operands.every((word, at) => at !== newName || isStorable(word)),
    run,
  };
}

/** Only these commands pay for loading the code that copies objects. */
function remote(name: keyof typeof import("./remotes.js")): Command["run"] {
  return async (session, first, second) => (await import("./remotes.js"))[name](session, first, second);
}

export const COMMANDS: Readonly<Record<string, Command>> = {
  init: taking(0, init),
  add: taking(1, add),
  rm: taking(1, remove),
  commit: taking(1, commit),
  log: taking(0, log),
  "global-log": taking(0, globalLog),
  find: taking(1, find),
  status: taking(0, status),
  checkout: {
    accepts: (operands) => operands.length === 1 || (operands.length <= 3 && operands.at(-2) === "--"),
    run(session, first, ...rest) {
      const file = rest.at(-1);
      if (file === undefined) return checkoutBranch(session, first);
      return checkoutFile(session, file, rest.length === 2 ? first : undefined);
    },
  },
  branch: taking(1, branch, { newName: 0 }),
  "rm-branch": taking(1, removeBranch),
  reset: taking(1, reset),
  merge: taking(1, merge),
  "add-remote": taking(2, remote("addRemote"), { newName: 0 }),
  "rm-remote": taking(1, remote("removeRemote")),
  fetch: taking(2, remote("fetch")),
  push: taking(2, remote("push"), { newName: 1 }),
  pull: taking(2, remote("pull")),
};
