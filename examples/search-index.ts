// Keeps a search index in step with a commit. Each section of a Markdown file is an entry of its own.
import {
  type CommitNode,
  type Repository,
  type SyncCounts,
  syncTrees,
  type TreeSource,
  type TreeTarget,
} from "git-reel";

export interface Entry {
  readonly name: string;
  readonly isDirectory: boolean;
  readonly entries: Map<string, Entry>;
  /** The id of the file or directory that it was made from. */
  version?: string;
  text?: string;
}

interface Section {
  readonly name: string;
  readonly isDirectory: boolean;
  readonly text: string;
}

function put(parent: Entry, fields: Omit<Entry, "entries">): Entry {
  const entry = { ...fields, entries: new Map() };
  parent.entries.set(entry.name, entry);
  return entry;
}

function sectionsOf(file: CommitNode): TreeSource<Section> {
  const children = (): Section[] => {
    const sections = file
      .read()
      .toString()
      .split(/^(?=#+ )/m);
    const headings = sections.map((text) => /^#+ (.*)/.exec(text)?.[1] ?? "(top)");
    const nameOf = (heading: string, at: number): string =>
      headings.indexOf(heading) < at ? `${heading} (${at})` : heading;
    return sections.map((text, at) => ({ name: nameOf(headings[at] ?? "", at), isDirectory: false, text }));
  };
  return { root: { name: file.name, isDirectory: true, text: "" }, children };
}

export async function updateIndex(repo: Repository, root: Entry): Promise<SyncCounts> {
  const index: TreeTarget<Entry> = {
    root,
    children: (directory) => [...directory.entries.values()],
    makeDirectory: (parent, name) => put(parent, { name, isDirectory: true }),
    remove: (parent, { name }) => parent.entries.delete(name),
  };
  return syncTrees(await repo.tree("HEAD"), index, {
    same: (node, entry) => node.id === entry.version,
    write: (file, parent) =>
      put(parent, { name: file.name, isDirectory: false, version: file.id, text: file.read().toString() }),
    finish: (node, entry) => Object.assign(entry, { version: node.id }),
    descend: (file, into) =>
      file.name.endsWith(".md")
        ? into(sectionsOf(file), {
            same: (section, entry) => section.text === entry.text,
            write: (section, parent) => put(parent, section),
          })
        : undefined,
  });
}
