import { legacyCall } from "../../library/legacy.js";

export const STATUS = legacyCall("status", async () => (await import("../../library/calls/reading.js")).status);
