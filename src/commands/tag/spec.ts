import { legacyCall } from "../../library/legacy.js";

export const CREATE_TAG = legacyCall("createTag", async () => (await import("../../library/calls/refs.js")).createTag);

export const DELETE_TAGS = legacyCall(
  "deleteTags",
  async () => (await import("../../library/calls/refs.js")).deleteTags,
);
