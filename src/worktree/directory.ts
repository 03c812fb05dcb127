import { type ByteString, lowerAscii } from "../bytes.js";
import { baseName, joinPath, parentOf, type RepoPath } from "../git/paths.js";
import { precompose } from "../git/text/unicode.js";
import { sortKey, type TreeNode, type TreeSource } from "../git/trees/compare.js";
import { Mode } from "../git/trees/tree.js";
import { failedWith, listDirectory } from "../system/disk.js";
import type { WorkTree } from "./work-tree.js";

/** The files, links and directories in `directory`, in tree order. A submodule counts as a file, as it does in a tree. */
export function listWorkDirectory(workTree: WorkTree, directory: RepoPath): TreeNode[] {
  const { index, spellings, gitDirectory = "" } = workTree;
  const [gitParent, gitName] = [parentOf(gitDirectory), baseName(gitDirectory)];
  const nodes: TreeNode[] = [];
  for (const entry of readableEntries(workTree, directory)) {
    const name = nameOf(workTree, entry);
    if ((spellings ? lowerAscii(name) : name) === ".git" || (directory === gitParent && name === gitName)) continue;
    if (entry.isDirectory()) {
      const path = joinPath(directory, name);
      let position = index.find(path);
      if (position < 0 && spellings && !index.hasInside(path)) position = index.find(spellings.files(path)[0] ?? path);
      nodes.push({ name, isDirectory: position < 0 || index.modeAt(position) !== Mode.gitlink });
    } else if (entry.isFile() || entry.isSymbolicLink()) nodes.push({ name, isDirectory: false });
  }
  return nodes.sort((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1));
}

/** The name of a directory entry, as Git sees it. */
export function nameOf(workTree: WorkTree, { name }: { readonly name: ByteString }): ByteString {
  return workTree.precomposes ? precompose(name) : name;
}

function readableEntries(workTree: WorkTree, directory: RepoPath): ReturnType<typeof listDirectory> {
  try {
    return listDirectory(workTree.locate(directory));
  } catch (error) {
    // Tracked files that cannot be seen must not pass for deleted.
    if (!failedWith(error, "EACCES") || workTree.tracksInside(directory)) throw error;
    workTree.repo.environment.warn(`could not open directory '${directory}/': Permission denied`);
    return [];
  }
}

/** The work tree as one side of a comparison. */
export function directoryTree(workTree: WorkTree): TreeSource<TreeNode> {
  return { root: { name: "", isDirectory: true }, children: (_directory, path) => listWorkDirectory(workTree, path) };
}

/** Everything below `directory` but directories. A nested repository is named by its `.git`, and not entered. */
export function everythingInside(workTree: WorkTree, directory: RepoPath): RepoPath[] {
  return listDirectory(workTree.locate(directory)).flatMap((entry) => {
    const path = joinPath(directory, nameOf(workTree, entry));
    return entry.isDirectory() && entry.name !== ".git" ? everythingInside(workTree, path) : [path];
  });
}
