// The public library. All that is exported here keeps working in every later release.

export type * from "./engine/api/notices.js";
export type * from "./engine/api/options.js";
export type * from "./engine/api/results.js";
export type { ErrorCode } from "./errors.js";
export type { CompareRules, Difference, TreeNode, TreeSource } from "./git/trees/compare.js";
export type { Event } from "./history/log/events.js";
export { ReelError } from "./library/error.js";
export { cloneRepository, initRepository, openRepository } from "./library/open.js";
export { detectRenames, type Files, type Rename, type RenameOptions } from "./library/renames.js";
export type { Repository } from "./library/repository.js";
export { type Descent, type SyncCounts, type SyncRules, syncTrees, type TreeTarget } from "./library/sync.js";
export { compareTrees } from "./library/trees.js";
export type { Monitor, Progress } from "./progress.js";
