import type { ByteString } from "../../bytes.js";
import { hasCode } from "../../errors.js";
import type { RepoPath } from "../../git/paths.js";
import type { Ui } from "../ui.js";

/** A rejection handler that, when conflicts stopped the command, lists them on standard output as Git does. */
export function listingConflicts(ui: Ui, format: (path: RepoPath) => ByteString): (error: unknown) => never {
  return (error) => {
    if (hasCode(error, "unmerged")) for (const path of error.paths) ui.line(format(path));
    throw error;
  };
}
