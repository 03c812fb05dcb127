import { legacyCall } from "../../library/legacy.js";

export const RESUME = legacyCall("resume", async () => (await import("../../library/calls/resume.js")).resume);
