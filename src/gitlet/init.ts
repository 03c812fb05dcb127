import { setValues } from "../git/config/edit.js";
import { exists, readBytes, writeFile } from "../system/disk.js";
import { writeCommit } from "./commits.js";
import { Failure } from "./failure.js";
import { GITLET_DIRECTORY, type Gitlet } from "./gitlet.js";

/** The work tree is relative, so that the directory can be moved or copied. */
const CORE_SETTINGS = { bare: "false", worktree: "..", filemode: "false", logallrefupdates: "true" };
const RAW_BYTES = "* -text -eol -crlf -filter -ident -working-tree-encoding\n";

export async function init(session: Gitlet): Promise<void> {
  const { gitDir } = session;
  if (exists(gitDir)) throw new Failure("initialized");
  const { createLayout } = await import("../engine/init.js");
  createLayout(session.environmentIn(session.surroundings.cwd), { initialBranch: "master" }, "init");

  // These three files make reel and git see the directory as Gitlet does.
  let config = readBytes(`${gitDir}/config`) ?? "";
  for (const [key, value] of Object.entries(CORE_SETTINGS)) config = setValues(config, `core.${key}`, [value]);
  writeFile(`${gitDir}/config`, config, { sync: true });
  writeFile(`${gitDir}/info/attributes`, RAW_BYTES, { sync: true });
  writeFile(`${gitDir}/info/exclude`, `/${GITLET_DIRECTORY}/\n`, { sync: true });

  await session.change((tx) => {
    const tree = tx.repo.objects.write("tree", Buffer.alloc(0));
    const root = writeCommit(tx.repo, tree, [], "initial commit", { seconds: 0, offset: 0 });
    tx.moveHead(root, "commit (initial): initial commit");
  });
}
