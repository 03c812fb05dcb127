import { legacyCall } from "../../library/legacy.js";

export const RESTORE = legacyCall("restore", async () => (await import("../../library/calls/files.js")).restore);
