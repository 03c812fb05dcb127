import { legacyCall } from "../../library/legacy.js";

export const REBASE = legacyCall("rebase", async () => (await import("../../library/calls/rebase.js")).rebase);
