import { legacyCall } from "../../library/legacy.js";

export const RESET = legacyCall("reset", async () => (await import("../../library/calls/head.js")).reset);
