// Seeded histories for merges and rebases, built in memory and stored with one `git fast-import`.
import { seeded } from "./random.js";
import { succeeded } from "./scratch.js";

// A history is a list of commits `{ name, parents, files }`, parents first. `files` maps each path to the text of a
// regular file, or to what one of these three returns.
export const executable = (text) => ({ mode: "100755", text });
export const symlink = (text) => ({ mode: "120000", text });
export const submodule = (id) => ({ mode: "160000", text: id.padEnd(40, id) });

/** Stores each history of `{ prefix: history }`, with a branch for every commit: the prefix, then the commit's name. */
export function importHistories(repo, histories) {
  const stream = [];
  const data = (text) => `data ${text.length}\n${text}\n`;
  const marks = new Map();
  const markOf = (key) => marks.get(key) ?? marks.set(key, `:${marks.size + 1}`).get(key);
  const blob = (text) => {
    if (!marks.has(`blob ${text}`)) stream.push(`blob\nmark ${markOf(`blob ${text}`)}\n${data(text)}`);
    return markOf(`blob ${text}`);
  };
  for (const [prefix, commits] of Object.entries(histories)) {
    for (const [age, { name, parents, files }] of commits.entries()) {
      const entries = Object.entries(files).map(([path, file]) => {
        const { mode = "100644", text = file } = file;
        return `M ${mode} ${mode === "160000" ? text : blob(text)} ${path}\n`;
      });
      const who = `Test Author <author@example.com> ${1600000000 + 60 * age} +0000\n`;
      stream.push(
        `commit refs/heads/${prefix}${name}\nmark ${markOf(prefix + name)}\nauthor ${who}committer ${who}`,
        data(`${prefix}${name}\n`),
        ...parents.map((parent, index) => `${index === 0 ? "from" : "merge"} ${markOf(prefix + parent)}\n`),
        `deleteall\n${entries.join("")}\n`,
      );
    }
  }
  succeeded("git fast-import", repo.tryGit(["fast-import", "--quiet"], { input: stream.join("") }));
}

/** The history of one three-way merge. */
export function forkedHistory(base, ours, theirs) {
  return [
    { name: "base", parents: [], files: base },
    { name: "ours", parents: ["base"], files: ours },
    { name: "theirs", parents: ["base"], files: theirs },
  ];
}

/**
 * A history from the commit `base` to the tips `ours` and `theirs`, each `length` commits on, with up to `changes`
 * changes in a commit. With `crissCross` the tips have two or three merge bases. `kinds` limits the changes to some of
 * `CHANGE_KINDS`. Names come from a small stock, so that the sides often meet. With `upstreamMoves` the tree is
 * larger, and `ours` starts with that many moves of directories, as in a backport.
 */
export function randomHistory(
  seed,
  { length = 1, changes = 5, crissCross = false, upstreamMoves = 0, kinds = CHANGE_KINDS } = {},
) {
  const author = new Author(seeded(seed), kinds);
  const { random } = author;
  const commits = [{ name: "base", parents: [], files: author.firstTree(upstreamMoves > 0 ? [150] : [5, 12, 40]) }];
  const commit = (name, parents, files = parents[0].files) => {
    const changed = author.change(files, 1 + random.below(changes));
    commits.push({ name, parents: parents.map((parent) => parent.name), files: changed });
    return commits.at(-1);
  };
  let tips = [commits[0], commits[0]];
  for (let round = crissCross ? 1 + random.below(2) : 0; round > 0; round--) {
    const bases = [...tips, ...(random.chance(0.25) ? [tips[0]] : [])].map((tip, index) =>
      commit(`base-${round}-${index}`, [tip]),
    );
    tips = [bases, bases.toReversed()].map((parents, index) =>
      commit(`merge-${round}-${index}`, parents, author.blend(parents[0].files, parents[1].files)),
    );
  }
  if (upstreamMoves > 0)
    tips[0] = commit("moves", [tips[0]], author.change(tips[0].files, upstreamMoves, ["moveDirectory"]));
  for (const [index, side] of ["ours", "theirs"].entries()) {
    let tip = tips[index];
    for (let step = 1; step <= length; step++) tip = commit(step === length ? side : `${side}-${step}`, [tip]);
  }
  return commits;
}

const DIRECTORY_NAMES = ["a", "b", "c", "d", "a.x"];
const FILE_NAMES = ["f", "g", "h", "i", "j", "k", "a", "a.c"];

const directoriesOf = (path) => [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
const join = (directory, name) => (directory === "" ? name : `${directory}/${name}`);
const isFree = (files, path) =>
  !directoriesOf(path).some((directory) => directory in files) &&
  !Object.keys(files).some((other) => `${other}/`.startsWith(`${path}/`));

function move(files, from, to) {
  const file = files[from];
  delete files[from];
  files[isFree(files, to) ? to : from] = file;
}

/** Each takes an author, the files to change, and one of their paths. */
const CHANGES = {
  edit(author, files, path) {
    files[path] = author.edited(files[path]);
  },
  add(author, files) {
    const path = author.pathIn(files);
    if (isFree(files, path)) files[path] = author.newFile(files);
  },
  delete(_author, files, path) {
    delete files[path];
  },
  rename(author, files, path) {
    if (author.random.chance(0.5)) files[path] = author.edited(files[path]);
    move(files, path, author.pathIn(files, author.random.chance(0.4) ? path.split("/").at(-1) : undefined));
  },
  moveDirectory(author, files, path) {
    const { random } = author;
    const from = random.pick(directoriesOf(path));
    if (from === undefined) return;
    const targets = Array.from({ length: random.chance(0.2) ? 2 : 1 }, () => author.directory());
    const share = random.chance(0.85) ? 1 : 0.7;
    for (const inside of Object.keys(files).filter((other) => other.startsWith(`${from}/`))) {
      if (random.chance(0.3)) files[inside] = author.edited(files[inside]);
      if (random.chance(share)) move(files, inside, join(random.pick(targets), inside.slice(from.length + 1)));
    }
  },
  mode(_author, files, path) {
    const file = files[path];
    if (typeof file === "string") files[path] = executable(file);
    else if (file.mode === "100755") files[path] = file.text;
  },
  type(author, files, path) {
    const { random } = author;
    files[path] = random.pick([symlink(`target-${random.below(3)}`), author.text()]);
  },
  submodule(author, files, path) {
    files[path] = submodule(String(1 + author.random.below(3)));
  },
  swapWithDirectory(author, files, path) {
    const directory = author.random.chance(0.5) ? author.random.pick(directoriesOf(path)) : undefined;
    for (const other of Object.keys(files))
      if (other === path || other.startsWith(`${directory}/`)) delete files[other];
    files[directory ?? `${path}/${author.random.pick(FILE_NAMES)}`] = author.newFile(files);
  },
};

/** A kind that is listed several times is chosen more often. */
const CHANGE_KINDS = [
  ...Object.keys(CHANGES),
  ...["edit", "add", "rename", "moveDirectory"].flatMap((kind) => [kind, kind, kind]),
];

class Author {
  constructor(random, kinds) {
    this.random = random;
    this.kinds = kinds;
  }

  firstTree(sizes) {
    const files = {};
    for (let count = 2 + this.random.below(this.random.pick(sizes)); count > 0; count--) CHANGES.add(this, files);
    return files;
  }

  change(before, count, kinds = this.kinds) {
    const files = { ...before };
    for (let done = 0; done < count; done++) {
      const path = this.random.pick(Object.keys(files));
      CHANGES[path === undefined ? "add" : this.random.pick(kinds)](this, files, path);
    }
    return files;
  }

  /** What someone might have committed as the merge of two trees. */
  blend(first, second) {
    const files = { ...first };
    for (const [path, file] of Object.entries(second)) {
      if (this.random.chance(0.4) && (path in files || isFree(files, path))) files[path] = file;
    }
    return files;
  }

  directory() {
    const depth = this.random.pick([0, 1, 1, 1, 2, 2, 3]);
    return Array.from({ length: depth }, () => this.random.pick(DIRECTORY_NAMES)).join("/");
  }

  pathIn(files, name = this.random.pick(FILE_NAMES)) {
    const existing = this.random.pick(Object.keys(files).flatMap(directoriesOf));
    if (existing === undefined || this.random.chance(0.3)) return join(this.directory(), name);
    return join(this.random.chance(0.15) ? join(existing, this.random.pick(DIRECTORY_NAMES)) : existing, name);
  }

  text() {
    const subject = this.random.below(1000);
    return Array.from({ length: 6 + this.random.below(10) }, (_, line) => `text ${subject}, line ${line}\n`).join("");
  }

  newFile(files) {
    const { random } = this;
    const model = random.chance(0.15) ? random.pick(Object.values(files)) : undefined;
    if (model !== undefined) return random.chance(0.5) ? model : this.edited(model);
    return random.chance(0.03) ? "" : (random.chance(0.04) ? "\0\n" : "") + this.text();
  }

  edited(file) {
    const { random } = this;
    if (file.mode === "160000") return submodule(String(1 + random.below(9)));
    if (file.mode === "120000") return symlink(`target-${random.below(9)}`);
    const lines = (file.text ?? file).split("\n").slice(0, -1);
    for (let count = random.pick([1, 1, 1, 2, 5]); count > 0; count--) {
      lines.splice(random.below(lines.length + 1), random.below(2), `an edit, number ${random.below(20)}`);
    }
    const text = `${lines.join("\n")}\n`;
    return file.mode ? { ...file, text } : text;
  }
}
