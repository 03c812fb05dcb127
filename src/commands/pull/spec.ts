import { legacyCall } from "../../library/legacy.js";

export const PULL = legacyCall("pull", async () => (await import("../../library/calls/pull.js")).pull);
