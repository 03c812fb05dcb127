import type { Oid } from "../git/objects/object.js";
import type { TreeSource } from "../git/trees/compare.js";
import { Mode, readTree, type TreeEntry, treeEntry } from "../git/trees/tree.js";
import { ReelError } from "./error.js";
import type { Session } from "./scope.js";
import { textOf } from "./text.js";
import type { CommitNode } from "./types.js";

export function commitTree(session: Session, tree: Oid): TreeSource<CommitNode> {
  const nodeOf = ({ name, isDirectory, oid, mode }: TreeEntry): CommitNode => ({
    name: textOf(name),
    isDirectory,
    id: oid,
    mode,
    read() {
      if (isDirectory || mode === Mode.gitlink)
        throw new ReelError("invalid-argument", `'${textOf(name)}' is not a file`);
      return session.read(({ objects }) => objects.readAs(oid, "blob"));
    },
  });
  return {
    root: nodeOf(treeEntry("", { mode: Mode.directory, oid: tree })),
    children: ({ id }) => session.read(({ objects }) => readTree(objects, id)).map(nodeOf),
  };
}
