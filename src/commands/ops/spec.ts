import { legacyCall } from "../../library/legacy.js";

export const READ_PAGE = legacyCall("readPage", async () => (await import("../../library/calls/steps.js")).readPage);
