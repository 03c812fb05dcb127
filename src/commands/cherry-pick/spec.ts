import { legacyCall } from "../../library/legacy.js";

export const CHERRY_PICK = legacyCall(
  "cherryPick",
  async () => (await import("../../library/calls/picks.js")).cherryPick,
);
