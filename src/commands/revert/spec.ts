import { legacyCall } from "../../library/legacy.js";

export const REVERT = legacyCall("revert", async () => (await import("../../library/calls/picks.js")).revert);
