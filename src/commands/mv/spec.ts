import { legacyCall } from "../../library/legacy.js";

export const MOVE = legacyCall("move", async () => (await import("../../library/calls/files.js")).move);
