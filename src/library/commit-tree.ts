import type { CommitNode } from "../engine/api/results.js";
import type { Oid } from "../git/objects/object.js";
import type { TreeSource } from "../git/trees/compare.js";
import { PathLimit } from "../git/trees/path-limit.js";
import { Mode, readTree, type TreeEntry, treeEntry } from "../git/trees/tree.js";
import { ReelError } from "./error.js";
import type { Session } from "./session.js";
import { textOf } from "./text.js";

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
  let limit: PathLimit | undefined;
  return {
    root: nodeOf(treeEntry("", { mode: Mode.directory, oid: tree })),
    children: ({ id }, path = "") =>
      session.read(({ objects }) => {
        limit ??= new PathLimit(objects);
        const entries = readTree(limit, id);
        limit.spend(entries.length * path.length);
        // A sync writes as it walks, so the paths are counted at the first sign of repetition.
        const subtrees = entries.flatMap(({ isDirectory, oid }) => (isDirectory ? [oid] : []));
        if (new Set(subtrees).size < subtrees.length) limit.check();
        return entries.map(nodeOf);
      }),
  };
}
