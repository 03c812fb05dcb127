import { legacyCall } from "../../library/legacy.js";

export const REPLAY = legacyCall("replay", async () => (await import("../../library/calls/reading.js")).replay);
