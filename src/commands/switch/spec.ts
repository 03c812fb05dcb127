import { legacyCall } from "../../library/legacy.js";

export const SWITCH_HEAD = legacyCall(
  "switchHead",
  async () => (await import("../../library/calls/head.js")).switchHead,
);
