import { posix } from "node:path";
import { type ByteString, toBuffer } from "../../bytes.js";
import { findPosition } from "../../engine/operations/find.js";
import { ReelError } from "../../errors.js";
import type { GitRepo } from "../../git/repository.js";
import { type History, withHistory } from "../../history/history.js";
import { NO_TIP, type Tip } from "../../history/log/log.js";
import { type Monitor, report } from "../../progress.js";
import { type DiskPath, isDirectory, OpenFile, realPath, rename, stat } from "../../system/disk.js";
import { withTemporaryDirectory } from "../temporary.js";
import { formatExportLine } from "./format.js";
import { recordPages } from "./pages.js";

/** The log as JSON Lines, some lines at a time. `after` is a step, and may add the hash that it had: `12.3:5f1e…`. */
export async function* exportLines(repo: GitRepo, after?: ByteString, monitor?: Monitor): AsyncGenerator<ByteString> {
  const { start, end } = await withHistory(repo, async (history) => ({
    start: after === undefined ? NO_TIP : await findCursor(history, after),
    end: history.tip,
  }));
  let done = 0;
  for await (const page of recordPages(repo, start, end)) {
    yield page.map((record) => `${formatExportLine(record)}\n`).join("");
    done += page.length;
    report(monitor, "Exporting steps", done, end.sequence - start.sequence);
  }
}

async function findCursor(history: History, cursor: ByteString): Promise<Tip> {
  const [, id = cursor, hash = ""] = /^(.*):([0-9a-f]{8,64})$/.exec(cursor) ?? [];
  const { tip } = await history.log.stateAt((await findPosition(history, id)).position);
  if (tip.hash.startsWith(hash)) return tip;
  throw new ReelError("damaged-log", `record ${id} has the hash ${tip.hash}, not ${hash}`, {
    hint: "This is another log, or it was rewritten since the last export.",
    exitCode: 1,
  });
}

/** An earlier file is replaced only by a whole export. */
export async function exportToFile(
  repo: GitRepo,
  path: DiskPath,
  after?: ByteString,
  monitor?: Monitor,
): Promise<void> {
  const writeTo = async (name: DiskPath): Promise<void> => {
    const file = OpenFile.forWriting(name, "w", stat(path)?.mode);
    try {
      for await (const lines of exportLines(repo, after, monitor)) file.write(toBuffer(lines));
      if (name !== path) file.sync();
    } finally {
      file.close();
    }
  };
  // A pipe or device is written to, never replaced.
  if (stat(path)?.isFile() === false) return writeTo(path);
  const target = realPath(path) ?? path;
  const parent = posix.dirname(target);
  if (!isDirectory(parent)) throw new ReelError("not-found", `cannot write '${path}': there is no such directory`);
  await withTemporaryDirectory(parent, async (directory) => {
    await writeTo(`${directory}/export`);
    rename(`${directory}/export`, target);
  });
}
