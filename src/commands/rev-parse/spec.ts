import { legacyCall } from "../../library/legacy.js";

export const RESOLVE = legacyCall("resolve", async () => (await import("../../library/calls/reading.js")).resolve);

export const TREE_OF = legacyCall("treeOf", async () => (await import("../../library/calls/reading.js")).treeOf);
