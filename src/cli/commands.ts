import type { Command } from "../terminal/command.js";

interface CommandEntry {
  readonly summary: string;
  /** A command's code is loaded only when it runs. */
  readonly load: () => Promise<{ readonly command: Command }>;
}

export const COMMANDS: Readonly<Record<string, CommandEntry>> = {
  init: {
    summary: "Create a repository, or start the log in an existing one",
    load: () => import("../commands/init/print.js"),
  },
  status: { summary: "Show what is staged, changed and untracked", load: () => import("../commands/status/print.js") },
  add: { summary: "Stage files", load: () => import("../commands/add/print.js") },
  rm: { summary: "Remove files from the index and the work tree", load: () => import("../commands/rm/print.js") },
  mv: { summary: "Move or rename files", load: () => import("../commands/mv/print.js") },
  commit: { summary: "Record what is staged", load: () => import("../commands/commit/print.js") },
  clean: {
    summary: "Remove untracked files, so that undo can bring them back",
    load: () => import("../commands/clean/print.js"),
  },
  tag: { summary: "Create, list or delete tags", load: () => import("../commands/tag/print.js") },
  branch: { summary: "List, create, rename or delete branches", load: () => import("../commands/branch/print.js") },
  switch: { summary: "Switch to a branch", load: () => import("../commands/switch/print.js") },
  checkout: {
    summary: "Switch to a branch or commit, or restore files",
    load: () => import("../commands/checkout/print.js"),
  },
  restore: { summary: "Restore files or their index entries", load: () => import("../commands/restore/print.js") },
  reset: { summary: "Move the current branch, or unstage files", load: () => import("../commands/reset/print.js") },
  "cherry-pick": {
    summary: "Apply the changes of other commits",
    load: () => import("../commands/cherry-pick/print.js"),
  },
  revert: { summary: "Make commits that reverse earlier ones", load: () => import("../commands/revert/print.js") },
  rebase: { summary: "Replay commits on another base", load: () => import("../commands/rebase/print.js") },
  stash: { summary: "Put local changes aside, and bring them back", load: () => import("../commands/stash/print.js") },
  merge: { summary: "Join other branches into this one", load: () => import("../commands/merge/print.js") },
  clone: { summary: "Copy a repository", load: () => import("../commands/clone/print.js") },
  remote: { summary: "List, add, rename or remove remotes", load: () => import("../commands/remote/print.js") },
  fetch: { summary: "Get commits and refs from a remote", load: () => import("../commands/fetch/print.js") },
  pull: { summary: "Fetch, then merge or rebase", load: () => import("../commands/pull/print.js") },
  push: { summary: "Send commits and move refs on a remote", load: () => import("../commands/push/print.js") },
  log: { summary: "Show commits", load: () => import("../commands/log/print.js") },
  show: { summary: "Show commits, tags, trees or files", load: () => import("../commands/show/print.js") },
  reflog: { summary: "Show where a ref has been", load: () => import("../commands/reflog/print.js") },
  diff: { summary: "Show changes, with renames and copies", load: () => import("../commands/diff/print.js") },
  blame: {
    summary: "Show the commit that each line of a file came from",
    load: () => import("../commands/blame/print.js"),
  },
  describe: { summary: "Name a commit after the nearest tag", load: () => import("../commands/describe/print.js") },
  "rev-parse": {
    summary: "Turn revisions into ids, and locate the repository",
    load: () => import("../commands/rev-parse/print.js"),
  },
  "cat-file": {
    summary: "Show the type, size or content of objects",
    load: () => import("../commands/cat-file/print.js"),
  },
  "ls-files": {
    summary: "List files in the index and the work tree",
    load: () => import("../commands/ls-files/print.js"),
  },
  "merge-base": {
    summary: "Find the best common ancestors of commits",
    load: () => import("../commands/merge-base/print.js"),
  },
  "merge-tree": {
    summary: "Merge two commits without touching the index or files",
    load: () => import("../commands/merge-tree/print.js"),
  },
  ops: { summary: "List the recorded operations, or show one", load: () => import("../commands/ops/print.js") },
  undo: {
    summary: "Go back one operation or step, or reverse an earlier one",
    load: () => import("../commands/undo/print.js"),
  },
  redo: { summary: "Take back the last undo or rewind", load: () => import("../commands/redo/print.js") },
  rewind: {
    summary: "Go to the state just after an operation or step",
    load: () => import("../commands/rewind/print.js"),
  },
  versions: { summary: "List the saved versions of files", load: () => import("../commands/versions/print.js") },
  watch: {
    summary: "Protect the work from git, editors and scripts too",
    load: () => import("../commands/watch/print.js"),
  },
  run: {
    summary: "Run any command as one operation that can be undone",
    load: () => import("../commands/run/print.js"),
  },
  snapshot: { summary: "Record the edited and untracked files", load: () => import("../commands/snapshot/print.js") },
  expire: { summary: "Release content that is kept for undo", load: () => import("../commands/expire/print.js") },
  gc: { summary: "Pack the objects, and delete old unreachable ones", load: () => import("../commands/gc/print.js") },
  repack: { summary: "Pack objects, with control over the deltas", load: () => import("../commands/repack/print.js") },
  rebuild: {
    summary: "Rewrite refs, HEAD and the index from the log",
    load: () => import("../commands/rebuild/print.js"),
  },
  repair: { summary: "Save what is sound of a damaged log", load: () => import("../commands/repair/print.js") },
  replay: {
    summary: "Check the log from its start, and compare it with the disk",
    load: () => import("../commands/replay/print.js"),
  },
  audit: { summary: "Export, verify, seal or report the record", load: () => import("../commands/audit/print.js") },
  bench: { summary: "Measure rename detection, beside git", load: () => import("../commands/bench/print.js") },
  completions: {
    summary: "Print the completion script for a shell",
    load: () => import("../commands/completions/print.js"),
  },
};
