// What the commands that work on the log share.

import { such } from "../../validate.js";
import { toggle } from "../options.js";

export const dryRun = toggle({ short: "n", help: "say what would change, and change nothing" });

/** An operation or step, such as `12` or `"12.3"`. */
export const operationOrStep = such(
  "a number or a cursor",
  (value) => typeof value === "number" || typeof value === "string",
);

export const maxCount = { short: "n", value: "number", numeric: true, help: "list at most this many" } as const;
