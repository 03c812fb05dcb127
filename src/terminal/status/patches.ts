// The patches of `status -v`.
import type { ByteString } from "../../bytes.js";
import { type DiffSides, diff, type RenameSettings } from "../../engine/reading/diff.js";
import type { Status } from "../../engine/reading/status.js";
import { treeOfCommit } from "../../git/objects/commit.js";
import type { Context } from "../command.js";
import { patchStyle } from "../diff/options.js";
import { formatPatches } from "../patch/patch.js";
import { isCommittable } from "./long.js";

/** What is staged, and with `showsUnstaged` what is not. As in Git, paths do not narrow these. */
export async function formatStatusPatches(
  context: Context,
  status: Status,
  renames: RenameSettings | undefined,
  showsUnstaged: boolean,
): Promise<ByteString> {
  const { repo } = context;
  const section = async (title: string, sides: DiffSides, mnemonics: string): Promise<ByteString> => {
    const usual = patchStyle(context, undefined, { mnemonics });
    const style = title ? { ...usual, prefixes: [`${mnemonics[0]}/`, `${mnemonics[1]}/`] as const } : usual;
    return title + [...formatPatches(await diff(repo, sides, { renames }), style)].join("");
  };
  const title = showsUnstaged && isCommittable(status) ? "Changes to be committed:\n" : "";
  const staged = await section(title, { from: treeOfCommit(repo.objects, status.base), to: "index" }, "ci");
  if (!showsUnstaged || status.unstaged.length + status.conflicts.length === 0) return staged;
  const divider = `${"-".repeat(50)}\nChanges not staged for commit:\n`;
  return staged + (await section(divider, { from: "index", to: "files" }, "iw"));
}
