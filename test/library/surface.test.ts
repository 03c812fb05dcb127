import * as library from "git-reel";
import { expect, test } from "vitest";
import { Repository } from "../../src/library/repository.js";

// Programs rely on each of these names, so a release may add to the lists but never take from them.
const EXPORTS = "ReelError cloneRepository compareTrees detectRenames initRepository openRepository syncTrees";
const METHODS = `add applyStash cherryPick clean close commit createBranch createTag deleteBranch deleteBranches deleteTags
  diff dropStash fetch gc log merge move project pull push rebase redo remove renameBranch replay reset resolve restore
  resume revert rewind setUpstream snapshot stash status steps switch tree undo`;

test("the package exports exactly what it has promised to keep", () => {
  const methods = Object.getOwnPropertyNames(Repository.prototype).filter((name) => name !== "constructor");
  expect([Object.keys(library).sort(), methods.sort()]).toEqual([EXPORTS, METHODS].map((list) => list.split(/\s+/)));
});
