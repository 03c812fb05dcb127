import type { ByteString } from "../../bytes.js";
import { configuredRenames, diff } from "../../engine/reading/diff.js";
import type { Oid } from "../../git/objects/object.js";
import type { Context } from "../command.js";
import { patchStyle } from "../diff/options.js";
import { formatPatch } from "./patch.js";

/** The patch between two trees, without colour. */
export async function plainPatch(context: Context, from: Oid, to: Oid): Promise<ByteString> {
  const { changes, blobs } = await diff(
    context.repo,
    { from, to },
    { renames: configuredRenames(context.repo, "diff") },
  );
  const style = { ...patchStyle(context), colors: undefined };
  return changes.map((change) => formatPatch(blobs, change, style)).join("");
}
