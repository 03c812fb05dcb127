import { legacyCall } from "../../library/legacy.js";

export const PUSH = legacyCall("push", async () => (await import("../../library/calls/push.js")).push);
