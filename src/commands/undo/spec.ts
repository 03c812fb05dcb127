import { legacyCall } from "../../library/legacy.js";

export const UNDO = legacyCall("undo", async () => (await import("../../library/calls/travel.js")).undo);
