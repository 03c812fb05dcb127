// Only the library has this call. Its command line depends on what is in progress, so run.ts writes that.
import type { ResumeOptions } from "../../engine/api/options.js";
import { defineCall } from "../../spec/command.js";
import { flagless } from "../../spec/options.js";
import { NOTICES } from "../../spec/shared/commits.js";
import { oneOf } from "../../validate.js";

export const RESUME = defineCall({
  operands: { action: oneOf("continue", "skip", "abort", "quit") },
  options: {
    ...NOTICES,
    of: flagless<NonNullable<ResumeOptions["of"]>>(oneOf("merge", "cherry-pick", "revert", "rebase")),
  },
  load: async () => (await import("./run.js")).resume,
});
