import type { ByteString } from "../bytes.js";
import type { Oid } from "../git/objects/object.js";
import type { RepoPath } from "../git/paths.js";
import type { SubmoduleHistory } from "./settings.js";
import type { MergeState } from "./state.js";

/** The commit that contains the other, if both sides moved the submodule forward. Otherwise says why there is none. */
export function mergeSubmodule(
  state: MergeState,
  path: RepoPath,
  base: Oid | undefined,
  ours: Oid,
  theirs: Oid,
): Oid | undefined {
  const history = state.settings.submoduleAt(path);
  try {
    return fastForward(state, path, history, [base, ours, theirs]);
  } finally {
    history?.close();
  }
}

function fastForward(
  state: MergeState,
  path: RepoPath,
  history: SubmoduleHistory | undefined,
  [base, ours, theirs]: [Oid | undefined, Oid, Oid],
): Oid | undefined {
  const fail = (kind: string, reason: ByteString): undefined => {
    state.say(`CONFLICT (${kind})`, [path], `Failed to merge submodule ${path}${reason}`);
  };
  if (!history) return fail("submodule not initialized", " (not checked out)");
  if (base === undefined) return fail("submodule lacks merge base", " (no merge base)");
  if (![base, ours, theirs].every((oid) => history.hasCommit(oid))) {
    return fail("submodule history not available", " (commits not present)");
  }
  if (!history.isAncestor(base, ours) || !history.isAncestor(base, theirs)) {
    return fail("submodule may have rewinds", " (commits don't follow merge-base)");
  }
  const newer = history.isAncestor(ours, theirs) ? theirs : history.isAncestor(theirs, ours) ? ours : undefined;
  if (newer) {
    state.say("Fast forwarding submodule", [path], `Note: Fast-forwarding submodule ${path} to ${newer}`);
    return newer;
  }
  const merges = state.depth > 0 ? [] : history.mergesOf(ours, theirs);
  if (merges.length === 0) return fail("submodule", "");
  const lead = merges.length === 1 ? "a possible merge resolution exists: " : "multiple possible merges exist:\n";
  return fail("submodule with possible resolution", `, but ${lead}${merges.map((merge) => `    ${merge}\n`).join("")}`);
}
