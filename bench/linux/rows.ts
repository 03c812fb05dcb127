// What each row of the table runs.
import { fileURLToPath } from "node:url";
import { hashFiles, inflateCandidates, statFiles } from "./floors.js";
import { measure, type Trial } from "./measure.js";
import {
  backportRepository,
  git,
  headOf,
  linuxRepository,
  renamedDriversRepository,
  resetBackport,
  resetImport,
  unversionedTree,
} from "./workloads.js";

export interface Row extends Trial {
  /** Builds the repository, unless it is cached, and returns its directory. */
  readonly repository: () => string;
  /** The command line, given how to start git or reel. */
  readonly command: (program: readonly string[]) => string[];
  readonly floor?: (directory: string) => string[];
  /** How many files a row of workload A renames. */
  readonly files?: number;
}

export const REEL = [process.execPath, fileURLToPath(new URL("../../dist/js/reel.cjs", import.meta.url))];

function withArguments(...args: string[]): Row["command"] {
  return (program) => [...program, ...args];
}

function findRenames(repository: () => string, files?: number): Row {
  const command = withArguments("diff", "--name-status", "-M", "-l0", "old", "new");
  return { repository, command, floor: inflateCandidates, files };
}

function backport(start: "main" | "topic", ...args: string[]): Row {
  return {
    repository: backportRepository,
    prepare: (directory) => resetBackport(directory, start),
    result: headOf,
    command: withArguments(...args),
  };
}

/** Git has no undo, so its part is the checkout that comes to the same. */
const UNDO: Row = {
  repository: backportRepository,
  prepare(directory) {
    resetBackport(directory, "main");
    measure(directory, [...REEL, "rebase", "main", "topic"], { runs: 1 });
  },
  result: (directory) => Buffer.concat([headOf(directory), Buffer.from(git(directory, ["rev-parse", "topic"]))]),
  command: (program) =>
    program === REEL ? [...REEL, "undo"] : ["sh", "-c", "git checkout -q main && git branch -f topic backports"],
};

export const ROWS = new Map<string, Row>([
  ...[1000, 4000, 10000].map((files): [string, Row] => [
    `A-${files}`,
    findRenames(() => renamedDriversRepository(files), files),
  ]),
  ["B", findRenames(linuxRepository)],
  ["C-rebase", backport("main", "rebase", "main", "topic")],
  ["C-undo", UNDO],
  ["C-pick", backport("main", "cherry-pick", "topic")],
  ["C-rebase-from-topic", backport("topic", "rebase", "main")],
  ["D", { repository: linuxRepository, command: withArguments("status"), floor: statFiles }],
  [
    "E",
    {
      repository: unversionedTree,
      prepare: resetImport,
      result: headOf,
      command: (program) => ["sh", "-c", '"$@" add -A && "$@" commit -q -m Import', "sh", ...program],
      floor: hashFiles,
    },
  ],
]);
