// Merges `ours` and `theirs` of many histories with the engine and with one `git merge-tree`.

import { mergeEngineFor } from "../../src/engine/three-way/engine.js";
import { ZERO_OID } from "../../src/git/objects/object.js";
import { openGitRepo } from "../../src/git/repository.js";
import { importHistories } from "../support/histories.js";
import { succeeded } from "../support/scratch.js";

function parseOutcomes(output) {
  const fields = output.split("\0").reverse();
  const outcomes = [];
  while (fields.length > 1) {
    const outcome = { isClean: fields.pop() === "1", tree: fields.pop(), stages: [], messages: [] };
    for (let stage = fields.pop(); stage; stage = fields.pop()) outcome.stages.push(stage);
    // Git's advice on submodules is not a record, and runs into the field that ends the merge.
    for (let count = fields.pop(); /^\d+$/.test(count); count = fields.pop()) {
      const paths = Array.from({ length: Number(count) }, () => fields.pop());
      outcome.messages.push({ paths, kind: fields.pop(), text: fields.pop().slice(0, -1) });
    }
    // Git also announces that it moves aside a file which it then deletes. That is no conflict.
    outcome.messages = outcome.messages.filter(
      ({ kind, paths }) =>
        kind !== "CONFLICT (file/directory)" || outcome.stages.some((stage) => stage.includes(`\t${paths[0]}`)),
    );
    outcomes.push(outcome);
  }
  return outcomes;
}

export function outcomeOf({ isClean, tree, conflicts, messages }) {
  const stages = [...conflicts.values()]
    .flat()
    .map(({ mode, oid, stage, path }) => `${mode.toString(8)} ${oid} ${stage}\t${path}`);
  return { isClean, tree, stages, messages };
}

/** Git stops at a failed assertion in a few odd merges, which then have no outcome. */
function gitOutcomes(repo, prefixes) {
  const input = prefixes.map((prefix) => `${prefix}ours ${prefix}theirs\n`).join("");
  const result = repo.tryGit(["merge-tree", "--write-tree", "--messages", "--allow-unrelated-histories", "--stdin"], {
    input,
  });
  if (result.code <= 128) return parseOutcomes(`${succeeded("git merge-tree", result)}`);
  if (prefixes.length === 1) return [undefined];
  const half = prefixes.length >> 1;
  return [...gitOutcomes(repo, prefixes.slice(0, half)), ...gitOutcomes(repo, prefixes.slice(half))];
}

/** Runs `action` with an engine, then stores what it wrote. */
export async function withEngine(repo, options, action) {
  const opened = openGitRepo(repo.environment());
  const engine = mergeEngineFor(opened, options);
  try {
    const result = await action(engine, opened);
    await opened.objects.flush();
    return result;
  } finally {
    engine.close();
    opened.close();
  }
}

/** One engine does all the merges, so whatever it keeps from one to the next is put to the test too. */
export async function mergeBothWays(repo, histories) {
  importHistories(repo, histories);
  const prefixes = Object.keys(histories);
  const actual = await withEngine(repo, [], async (engine, { refs }) => {
    const outcomes = [];
    for (const prefix of prefixes) {
      const labels = { ours: `${prefix}ours`, theirs: `${prefix}theirs` };
      const tips = Object.values(labels).map((name) => refs.resolve(`refs/heads/${name}`));
      outcomes.push(outcomeOf(await engine.mergeCommits(...tips, labels)));
    }
    return outcomes;
  });
  const expected = gitOutcomes(repo, prefixes);
  return prefixes.map((prefix, index) => ({ prefix, actual: actual[index], expected: expected[index] }));
}

/**
 * Whether Git lost a file in following a directory, which the engine must not imitate (see docs/merging.md): it wrote
 * a null id, or its tree lacks a file that it says it moved, or one that it had no reason to touch.
 */
export function gitLosesFile(repo, { prefix, expected }) {
  const { tree, stages, messages } = expected;
  const targets = messages
    .filter(({ kind }) => /rename suggested|Path updated/.test(kind))
    .map(({ paths }) => paths[0]);
  if (targets.length === 0) return false;
  if ([...stages, repo.git("ls-tree", "-r", tree)].some((listing) => listing.includes(ZERO_OID))) return true;
  const pathsIn = (revision) => repo.git("ls-tree", "-r", "--name-only", revision).split("\n");
  const tips = [`${prefix}ours`, `${prefix}theirs`];
  const [result, ours, theirs] = [tree, ...tips].map(pathsIn);
  const old = repo
    .git("merge-base", "--all", ...tips)
    .split("\n")
    .flatMap(pathsIn);
  const bystanders = [...ours, ...theirs]
    .filter((path) => !old.includes(path) || (ours.includes(path) && theirs.includes(path)))
    .filter((path) => !messages.some(({ paths }) => paths.includes(path)));
  return [...targets, ...bystanders].some(
    (path) => !result.some((kept) => kept === path || kept.startsWith(`${path}~`)),
  );
}

/** Whether git called a conflict clean, lost a file or a change, or moved a file onto a path of the base. */
export function isGitAtFault(repo, merge) {
  const { isClean, messages } = merge.expected;
  if (isClean && messages.some(({ text }) => text.startsWith("CONFLICT"))) return true;
  const old = repo
    .git("merge-base", "--all", `${merge.prefix}ours`, `${merge.prefix}theirs`)
    .split("\n")
    .flatMap((base) => repo.git("ls-tree", "-r", "--name-only", base).split("\n"));
  const isOntoBase = ({ kind, paths }) =>
    /rename suggested|Path updated|rename collision/.test(kind) && old.includes(paths[0]);
  // Both tips have one file here, so reel's conflict is over a change that a rename brought, and that git dropped.
  const dropsChange = ({ text, paths }) => {
    if (!text.startsWith("CONFLICT (add/add)")) return false;
    const [ours, theirs] = ["ours", "theirs"].map((tip) => repo.git("ls-tree", merge.prefix + tip, "--", paths[0]));
    return ours !== "" && ours === theirs;
  };
  return messages.some(isOntoBase) || merge.actual.messages.some(dropsChange) || gitLosesFile(repo, merge);
}
