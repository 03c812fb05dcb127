// Lets the user rewrite a hunk in the editor.
import type { ByteString } from "../../bytes.js";
import { linesOf } from "../../diff/lines/lines.js";
import type { GitRepo } from "../../git/repository.js";
import { commentLines } from "../../git/text/message.js";
import { runEditor } from "../../programs/programs.js";
import { readBytes, removeFile, writeFile } from "../../system/disk.js";

function guide(isReverse: boolean): ByteString {
  const [kept, dropped] = isReverse ? "+-" : "-+";
  return `To leave out a '${kept}' line, turn its '${kept}' into a space.
To leave out a '${dropped}' line, delete it.
Comments like this one are ignored. Delete everything to go back to the question.
`;
}

/** Returns the text without its comments. `isReverse` is set where the hunk will be taken out rather than applied. */
export async function editHunkText(repo: GitRepo, text: ByteString, isReverse: boolean): Promise<ByteString> {
  // Editors know Git's name for this file, and show it as a patch.
  const path = `${repo.gitDir}/addp-hunk-edit.diff`;
  const configured = repo.config.get("core.commentChar") ?? "#";
  const comment = /^(?:auto$|[-+ @\\]|$)/.test(configured) ? "#" : configured;
  const title = commentLines("Edit the hunk to what you want to take. It is taken when you leave the editor.", comment);
  writeFile(path, title + text + commentLines(guide(isReverse), comment));
  try {
    await runEditor(repo, path);
    return linesOf(readBytes(path) ?? "")
      .filter((line) => !line.startsWith(comment))
      .join("");
  } finally {
    removeFile(path);
  }
}
