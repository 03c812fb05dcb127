import { type ByteString, compareBytes, toText } from "../bytes.js";
import { shortRefName } from "../git/refs/names.js";
import { isRegular } from "../git/trees/tree.js";
import { listDirectory } from "../system/disk.js";
import { WorkTree } from "../worktree/work-tree.js";
import { filesOf, workingId } from "./files.js";
import type { Gitlet } from "./gitlet.js";

/** Java's order, by UTF-16 code units. */
function compareNames(a: ByteString, b: ByteString): number {
  return compareBytes(toText(a), toText(b)) || compareBytes(a, b);
}

export function status({ repo, ui }: Gitlet): void {
  const section = (title: string, names: ByteString[], label = (name: ByteString): ByteString => name): void => {
    ui.line(`=== ${title} ===`);
    for (const name of names.sort(compareNames)) ui.line(label(name));
    ui.line();
  };
  const index = repo.readIndex();
  const workTree = new WorkTree(repo, index);
  const tracked = filesOf(repo, repo.refs.resolve("HEAD"));
  const entries = Array.from({ length: index.size }, (_, position) => index.entryAt(position));
  const staged = entries.filter(({ path, oid }) => tracked.get(path)?.oid !== oid).map(({ path }) => path);
  const removed = [...tracked.keys()].filter((name) => index.find(name) < 0);
  const unstaged = new Map<ByteString, string>();
  for (const { path, oid } of entries.filter(({ mode }) => isRegular(mode))) {
    const working = workingId(workTree, path);
    if (working !== oid) unstaged.set(path, working === undefined ? "deleted" : "modified");
  }
  const untracked = listDirectory(workTree.root)
    .filter((entry) => entry.isFile() && index.find(entry.name) < 0)
    .map(({ name }) => name);
  const current = repo.refs.currentBranch();
  const branches = [...repo.refs.list("refs/heads/").keys()].map(shortRefName);

  section("Branches", branches, (name) => (`refs/heads/${name}` === current ? `*${name}` : name));
  section("Staged Files", staged);
  section("Removed Files", removed);
  section("Modifications Not Staged For Commit", [...unstaged.keys()], (name) => `${name} (${unstaged.get(name)})`);
  section("Untracked Files", untracked);
}
