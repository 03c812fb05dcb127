import { legacyCall } from "../../library/legacy.js";

export const CREATE_BRANCH = legacyCall(
  "createBranch",
  async () => (await import("../../library/calls/refs.js")).createBranch,
);

export const DELETE_BRANCH = legacyCall(
  "deleteBranch",
  async () => (await import("../../library/calls/refs.js")).deleteBranch,
);

export const DELETE_BRANCHES = legacyCall(
  "deleteBranches",
  async () => (await import("../../library/calls/refs.js")).deleteBranches,
);

export const RENAME_BRANCH = legacyCall(
  "renameBranch",
  async () => (await import("../../library/calls/refs.js")).renameBranch,
);

export const SET_UPSTREAM = legacyCall(
  "setUpstream",
  async () => (await import("../../library/calls/refs.js")).setUpstream,
);
