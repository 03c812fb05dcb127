import { legacyCall } from "../../library/legacy.js";

export const REMOVE = legacyCall("remove", async () => (await import("../../library/calls/files.js")).remove);
