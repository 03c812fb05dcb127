import { legacyCall } from "../../library/legacy.js";

export const STASH = legacyCall("stash", async () => (await import("../../library/calls/stash.js")).stash);

export const APPLY_STASH = legacyCall(
  "applyStash",
  async () => (await import("../../library/calls/stash.js")).applyStash,
);

export const DROP_STASH = legacyCall("dropStash", async () => (await import("../../library/calls/stash.js")).dropStash);
