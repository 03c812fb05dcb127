import { legacyCall } from "../../library/legacy.js";

export const REDO = legacyCall("redo", async () => (await import("../../library/calls/travel.js")).redo);
