import { legacyCall } from "../../library/legacy.js";

export const LOG = legacyCall("log", async () => (await import("../../library/calls/reading.js")).log);
