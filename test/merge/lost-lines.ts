// Judges a merge by its contents alone, for the cases in which git 2.39 cannot be the oracle.
import { Mode, readTree } from "../../src/git/trees/tree.js";

/** The content of every file and link below `tree`. */
export function textsOf(objects, tree) {
  return readTree(objects, tree).flatMap(({ mode, oid }) => {
    if (mode === Mode.gitlink) return [];
    return mode === Mode.directory ? textsOf(objects, oid) : objects.readAs(oid, "blob").toString("latin1");
  });
}

/** The lines that `tips` have, and that neither `bases` nor `result` nor the stages in `blobs` have. */
function lostLines(repo, { bases, tips, result, blobs = [] }) {
  const linesIn = (trees) =>
    trees.flatMap((tree) => `${repo.tryGit(["grep", "-ah", "-e", "", tree]).stdout}`.split("\n"));
  const staged = `${repo.tryGit(["cat-file", "--batch"], { input: blobs.join("\n") }).stdout}`.split("\n");
  const known = new Set(["", ...linesIn(result ? [...bases, result] : bases), ...staged]);
  return linesIn(tips).filter((line) => !known.has(line));
}

/** The blobs in a listing such as that of `ls-files --stage`. */
function blobsIn(listing) {
  return [...listing.matchAll(/^1[02]0\d+ (\w+)/gm)].map(([, oid]) => oid);
}

/** The lines that an outcome of merging the `ours` and `theirs` of a history has lost. */
export function lostInMerge(repo, prefix, { tree, stages }) {
  const tips = [`${prefix}ours`, `${prefix}theirs`];
  const bases = [`${prefix}base`, ...repo.git("merge-base", "--all", ...tips).split("\n")];
  return lostLines(repo, { bases, tips, result: tree, blobs: blobsIn(stages.join("\n")) });
}

/** The lines lost by the picks of the last rebase, the stopped one included. Each commit's subject is its branch. */
export function lostInRebase(repo) {
  const log = repo.git("reflog", "--format=%H %gs").split("\n");
  const picks = log
    .slice(
      0,
      log.findIndex((line) => line.includes("(start)")),
    )
    .flatMap((line) => {
      const [, result, pick] = /^(\w+) .*\(pick\): (.*)/.exec(line) ?? [];
      return result ? { bases: [`${pick}^`], tips: [`${result}^`, pick], result } : [];
    });
  if (repo.tryGit(["rev-parse", "--verify", "REBASE_HEAD"]).code === 0) {
    const blobs = blobsIn(repo.git("ls-files", "--stage"));
    picks.push({ bases: ["REBASE_HEAD^"], tips: ["HEAD", "REBASE_HEAD"], blobs });
  }
  return picks.flatMap((pick) => lostLines(repo, pick));
}
