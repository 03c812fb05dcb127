// What each call's arguments must be, in their order and under the names that errors use.

import type * as Options from "../engine/api/options.js";
import { MONITOR as MONITOR_OPTIONS } from "../spec/command.js";
import {
  both,
  type Check,
  wholeNumber as count,
  boolean as flag,
  listener,
  listOf,
  oneOf,
  optional,
  plain,
  shape,
  someOf,
  such,
  withoutNul as text,
  valuesBy,
  word,
} from "../validate.js";

type Checks<Options> = { readonly [Name in Exclude<keyof Options, "terminal">]-?: Check };
const optionsOf = <Options>(checks: Checks<Options>): Check =>
  both(
    plain,
    valuesBy((name) => (checks as Record<string, Check>)[name]),
  );
const MONITOR = { onProgress: listener, signal: MONITOR_OPTIONS.signal.check };
const DRY_RUN = { ...MONITOR, dryRun: flag };
const NARRATED = { ...MONITOR, onNotice: listener };

const words = listOf(word);
const message = such("a string or bytes", (value) => typeof value === "string" || value instanceof Uint8Array);
const sign = such("a key, true or false", (value) => typeof value === "string" || typeof value === "boolean");
const empty = oneOf("drop", "keep", "stop");
const step = such("a number or a cursor", (value) => typeof value === "number" || typeof value === "string");
const monitor = optionsOf<typeof MONITOR>(MONITOR);

const foldInto = both(plain, shape({ kind: oneOf("fixup", "squash", "amend"), revision: word }));

function flags<Name extends string>(...names: Name[]): Record<Name, Check> {
  return Object.fromEntries(names.map((name) => [name, flag])) as Record<Name, Check>;
}

const COMBINING = { ...NARRATED, sign, signoff: flag, strategyOptions: words };
const JOINING = {
  ...COMBINING,
  ...flags("squash", "commit", "noVerify", "autostash", "verifySignatures", "allowUnrelatedHistories"),
  fastForward: oneOf("allow", "never", "only"),
  log: count,
  cleanup: word,
  strategies: words,
};
const FETCHING = { ...NARRATED, ...flags("all", "tags", "prune", "force", "unshallow"), refspecs: words, depth: count };
const REVERTING: Checks<Options.RevertOptions> = {
  ...COMBINING,
  mainline: count,
  noCommit: flag,
  cleanup: word,
  strategy: word,
};

export const SIGNATURES = {
  nothing: {},
  status: {},
  resolve: { revision: word },
  diff: { from: word, to: word, options: monitor },
  log: { revision: word, options: optionsOf({ limit: count }) },
  treeOf: { revision: word },
  add: {
    paths: words,
    options: optionsOf<Options.AddOptions>({
      ...DRY_RUN,
      ...flags("all", "update", "ignoreRemoval", "force", "sparse", "intentToAdd"),
      chmod: word,
    }),
  },
  remove: {
    paths: words,
    options: optionsOf<Options.RemoveOptions>({
      ...DRY_RUN,
      ...flags("cached", "force", "recursive", "ignoreUnmatch"),
    }),
  },
  move: {
    sources: words,
    destination: word,
    options: optionsOf<Options.MoveOptions>({ ...DRY_RUN, ...flags("force", "skipErrors") }),
  },
  clean: {
    paths: optional(someOf(word)),
    options: optionsOf<Options.CleanOptions>({
      ...DRY_RUN,
      directories: flag,
      ignored: oneOf("keep", "remove", "only"),
      exclude: words,
    }),
  },
  restore: {
    paths: words,
    options: optionsOf<Options.RestoreOptions>({
      ...MONITOR,
      ...flags("staged", "worktree", "overlay", "merge", "ignoreUnmerged"),
      source: word,
      side: oneOf("ours", "theirs"),
      conflict: word,
    }),
  },
  commit: {
    message: optional(message),
    options: optionsOf<Options.CommitOptions>({
      ...NARRATED,
      ...flags(
        "all",
        "include",
        "only",
        "amend",
        "resetAuthor",
        "signoff",
        "allowEmpty",
        "allowEmptyMessage",
        "noVerify",
      ),
      paths: someOf(word),
      reuseMessage: word,
      foldInto,
      cleanup: word,
      author: word,
      date: word,
      sign,
    }),
  },
  switchHead: {
    target: optional(word),
    options: optionsOf<Options.SwitchOptions>({
      ...MONITOR,
      ...flags("reset", "track", "guess", "force", "merge", "evenIfBusy"),
      create: word,
      orphan: oneOf("empty", "with-files"),
      detach: oneOf(true, false, "if-needed"),
    }),
  },
  reset: {
    revision: word,
    options: optionsOf<Options.ResetOptions>({
      ...MONITOR,
      mode: oneOf("soft", "mixed", "hard", "merge", "keep"),
      paths: someOf(word),
      intentToAdd: flag,
    }),
  },
  createBranch: {
    name: word,
    start: optional(word),
    options: optionsOf<Options.BranchOptions>(flags("force", "track")),
  },
  deleteBranch: { name: word, options: optionsOf(flags("force")) },
  deleteBranches: { names: words, options: optionsOf(flags("force", "remote")) },
  renameBranch: { from: optional(word), to: word, options: optionsOf(flags("force", "copy")) },
  setUpstream: { branch: optional(word), upstream: (value) => (value === null ? undefined : word(value)) },
  createTag: {
    name: word,
    options: optionsOf<Options.TagOptions>({
      ...flags("annotate", "force"),
      target: word,
      message,
      cleanup: word,
      sign,
    }),
  },
  deleteTags: { names: words },
  stash: {
    options: optionsOf<Options.StashOptions>({
      ...MONITOR,
      ...flags("keepIndex", "staged"),
      message: text,
      paths: someOf(word),
      untracked: oneOf("unignored", "all"),
    }),
  },
  applyStash: {
    name: optional(word),
    options: optionsOf<Options.UnstashOptions>({ ...MONITOR, ...flags("pop", "index") }),
  },
  dropStash: { name: optional(word) },
  merge: {
    revisions: optional((value) => (Array.isArray(value) ? someOf(word) : word)(value)),
    options: optionsOf<Options.MergeOptions>({ ...JOINING, message: text, intoName: word }),
  },
  cherryPick: {
    revisions: words,
    options: optionsOf<Options.CherryPickOptions>({
      ...REVERTING,
      ...flags("recordOrigin", "fastForward", "allowEmpty"),
      empty,
    }),
  },
  revert: { revisions: words, options: optionsOf<Options.RevertOptions>(REVERTING) },
  rebase: {
    upstream: optional(word),
    options: optionsOf<Options.RebaseOptions>({
      ...COMBINING,
      ...flags(
        "root",
        "keepBase",
        "forkPoint",
        "force",
        "autosquash",
        "autostash",
        "rescheduleFailedExec",
        "updateRefs",
      ),
      ...flags("keepEmpty", "reapplyCherryPicks", "committerDateIsAuthorDate", "resetAuthorDate", "noVerify"),
      onto: word,
      branch: word,
      merges: oneOf("flatten", "keep", "keep-and-move-cousins"),
      exec: words,
      empty,
      strategy: word,
    }),
  },
  resume: {
    action: oneOf("continue", "skip", "abort", "quit"),
    options: optionsOf<Options.ResumeOptions>({ ...NARRATED, of: oneOf("merge", "cherry-pick", "revert", "rebase") }),
  },
  fetch: {
    remote: (value) => (value === null ? undefined : optional(word)(value)),
    options: optionsOf<Options.FetchOptions>({ ...FETCHING, ...flags("dryRun", "atomic") }),
  },
  pull: {
    remote: optional(word),
    options: optionsOf<Options.PullOptions>({ ...FETCHING, ...JOINING, rebase: oneOf(true, false, "merges") }),
  },
  push: {
    remote: optional(word),
    refspecs: words,
    options: optionsOf<Options.PushOptions>({
      ...NARRATED,
      ...flags("dryRun", "all", "tags", "force", "forceIfIncludes", "atomic", "followTags", "setUpstream", "noVerify"),
      leases: listOf(text),
      pushOptions: listOf(text),
    }),
  },
  undo: { options: optionsOf<Options.UndoOptions>({ ...DRY_RUN, only: step, step: flag }) },
  redo: { options: optionsOf<Options.TravelOptions>(DRY_RUN) },
  rewind: {
    to: (value) => (value instanceof Date ? undefined : step(value)),
    options: optionsOf<Options.TravelOptions>(DRY_RUN),
  },
  snapshot: { label: optional(text) },
  gc: { options: optionsOf<Options.GcOptions>({ ...MONITOR, ...flags("aggressive", "force"), prune: word }) },
  replay: { options: monitor },
  readPage: { after: optional(word), options: optionsOf({ isFirst: flag, signal: MONITOR.signal }) },
} satisfies Record<string, Record<string, Check>>;
