import { legacyCall } from "../../library/legacy.js";

export const REWIND = legacyCall("rewind", async () => (await import("../../library/calls/travel.js")).rewind);
