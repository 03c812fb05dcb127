import { legacyCall } from "../../library/legacy.js";

export const COMMIT = legacyCall("commit", async () => (await import("../../library/calls/commit.js")).commit);
