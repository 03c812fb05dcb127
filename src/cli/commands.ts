import type { Command } from "./command.js";

interface CommandEntry {
  readonly summary: string;
  /** A command's code is loaded only when it runs. */
  readonly load: () => Promise<{ readonly command: Command }>;
}

export const COMMANDS: Readonly<Record<string, CommandEntry>> = {
  init: {
    summary: "Create a repository, or start the log in an existing one",
    load: () => import("./commands/init.js"),
  },
  status: { summary: "Show what is staged, changed and untracked", load: () => import("./commands/status.js") },
  add: { summary: "Stage files", load: () => import("./commands/add.js") },
  rm: { summary: "Remove files from the index and the work tree", load: () => import("./commands/rm.js") },
  mv: { summary: "Move or rename files", load: () => import("./commands/mv.js") },
  commit: { summary: "Record what is staged", load: () => import("./commands/commit.js") },
  clean: {
    summary: "Remove untracked files, so that undo can bring them back",
    load: () => import("./commands/clean.js"),
  },
  tag: { summary: "Create, list or delete tags", load: () => import("./commands/tag.js") },
  branch: { summary: "List, create, rename or delete branches", load: () => import("./commands/branch.js") },
  switch: { summary: "Switch to a branch", load: () => import("./commands/switch.js") },
  checkout: { summary: "Switch to a branch or commit, or restore files", load: () => import("./commands/checkout.js") },
  restore: { summary: "Restore files or their index entries", load: () => import("./commands/restore.js") },
  reset: { summary: "Move the current branch, or unstage files", load: () => import("./commands/reset.js") },
  "cherry-pick": { summary: "Apply the changes of other commits", load: () => import("./commands/cherry-pick.js") },
  revert: { summary: "Make commits that reverse earlier ones", load: () => import("./commands/revert.js") },
  rebase: { summary: "Replay commits on another base", load: () => import("./commands/rebase.js") },
  stash: { summary: "Put local changes aside, and bring them back", load: () => import("./commands/stash.js") },
  merge: { summary: "Join other branches into this one", load: () => import("./commands/merge.js") },
  clone: { summary: "Copy a repository", load: () => import("./commands/clone.js") },
  remote: { summary: "List, add, rename or remove remotes", load: () => import("./commands/remote.js") },
  fetch: { summary: "Get commits and refs from a remote", load: () => import("./commands/fetch.js") },
  pull: { summary: "Fetch, then merge or rebase", load: () => import("./commands/pull.js") },
  push: { summary: "Send commits and move refs on a remote", load: () => import("./commands/push.js") },
  log: { summary: "Show commits", load: () => import("./commands/log.js") },
  show: { summary: "Show commits, tags, trees or files", load: () => import("./commands/show.js") },
  reflog: { summary: "Show where a ref has been", load: () => import("./commands/reflog.js") },
  diff: { summary: "Show changes, with renames and copies", load: () => import("./commands/diff.js") },
  blame: { summary: "Show the commit that each line of a file came from", load: () => import("./commands/blame.js") },
  describe: { summary: "Name a commit after the nearest tag", load: () => import("./commands/describe.js") },
  "rev-parse": {
    summary: "Turn revisions into ids, and locate the repository",
    load: () => import("./commands/rev-parse.js"),
  },
  "cat-file": { summary: "Show the type, size or content of objects", load: () => import("./commands/cat-file.js") },
  "ls-files": { summary: "List files in the index and the work tree", load: () => import("./commands/ls-files.js") },
  "merge-base": {
    summary: "Find the best common ancestors of commits",
    load: () => import("./commands/merge-base.js"),
  },
  "merge-tree": {
    summary: "Merge two commits without touching the index or files",
    load: () => import("./commands/merge-tree.js"),
  },
  ops: { summary: "List the recorded operations, or show one", load: () => import("./commands/ops.js") },
  undo: {
    summary: "Go back one operation or step, or reverse an earlier one",
    load: () => import("./commands/undo.js"),
  },
  redo: { summary: "Take back the last undo or rewind", load: () => import("./commands/redo.js") },
  rewind: { summary: "Go to the state just after an operation or step", load: () => import("./commands/rewind.js") },
  versions: { summary: "List the saved versions of files", load: () => import("./commands/versions.js") },
  watch: {
    summary: "Protect the work from git, editors and scripts too",
    load: () => import("./commands/watch.js"),
  },
  run: { summary: "Run any command as one operation that can be undone", load: () => import("./commands/run.js") },
  snapshot: { summary: "Record the edited and untracked files", load: () => import("./commands/snapshot.js") },
  expire: { summary: "Release content that is kept for undo", load: () => import("./commands/expire.js") },
  gc: { summary: "Pack the objects, and delete old unreachable ones", load: () => import("./commands/gc.js") },
  repack: { summary: "Pack objects, with control over the deltas", load: () => import("./commands/repack.js") },
  rebuild: { summary: "Rewrite refs, HEAD and the index from the log", load: () => import("./commands/rebuild.js") },
  repair: { summary: "Save what is sound of a damaged log", load: () => import("./commands/repair.js") },
  replay: {
    summary: "Check the log from its start, and compare it with the disk",
    load: () => import("./commands/replay.js"),
  },
  audit: { summary: "Export, verify, seal or report the record", load: () => import("./commands/audit.js") },
  bench: { summary: "Measure rename detection, beside git", load: () => import("./commands/bench.js") },
  completions: { summary: "Print the completion script for a shell", load: () => import("./commands/completions.js") },
};
