import { legacyCall } from "../../library/legacy.js";

export const FETCH = legacyCall("fetch", async () => (await import("../../library/calls/fetch.js")).fetch);
