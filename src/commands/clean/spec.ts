import { legacyCall } from "../../library/legacy.js";

export const CLEAN = legacyCall("clean", async () => (await import("../../library/calls/files.js")).clean);
