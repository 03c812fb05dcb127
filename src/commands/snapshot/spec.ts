import { legacyCall } from "../../library/legacy.js";

export const SNAPSHOT = legacyCall("snapshot", async () => (await import("../../library/calls/travel.js")).snapshot);
