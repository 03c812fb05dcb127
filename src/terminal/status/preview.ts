import type { ByteString } from "../../bytes.js";
import type { Preview } from "../../engine/api/scope.js";
import { configuredRenames } from "../../engine/reading/diff.js";
import { configuredUntracked, status } from "../../engine/reading/status.js";
import type { Context } from "../command.js";
import { PLAIN } from "../ui.js";
import { formatLongStatus } from "./long.js";

/** The status as a commit that is being prepared sees it: for the editor, or to explain why there is nothing to commit. */
export async function describePreview(
  { repo, ui }: Context,
  preview: Partial<Preview>,
  purpose: "commit" | "editor",
  isAmending = false,
  untracked = configuredUntracked(repo),
): Promise<ByteString> {
  const found = await status(repo, { ...preview, untracked, renames: configuredRenames(repo, "status", "diff") });
  const paint = purpose === "editor" ? PLAIN : ui.painter(repo, "status");
  return formatLongStatus(repo, found, { paint, listsUntracked: untracked !== "no", purpose, isAmending });
}
