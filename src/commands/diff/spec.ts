import { legacyCall } from "../../library/legacy.js";

export const DIFF = legacyCall("diff", async () => (await import("../../library/calls/reading.js")).diff);
