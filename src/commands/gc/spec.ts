import { legacyCall } from "../../library/legacy.js";

export const GC = legacyCall("gc", async () => (await import("../../library/calls/gc.js")).gc);
