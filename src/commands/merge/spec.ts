import { legacyCall } from "../../library/legacy.js";

export const MERGE = legacyCall("merge", async () => (await import("../../library/calls/merge.js")).merge);
