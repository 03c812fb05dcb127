// A model of what a disk is sure to hold: a file's content as of its last sync, and a directory's names as of its own.
import * as fs from "node:fs";
import { join } from "node:path";

/** Which names survive without a sync. Content never does. */
export const POWER_CUTS = {
  "all that was not synced is lost": () => false,
  "names survive, but not their content": () => true,
  "only reel's own directory keeps its names": (directory) => directory === ".git/reel",
};

/** LevelDB writes there by itself, and syncs what it writes. */
const DATABASE = ".git/reel/log";

export class DurableDisk {
  /** By inode. Each stays open, so that its number is not used again. */
  #nodes = new Map();

  /** All that `root` holds now counts as durable. */
  constructor(root) {
    this.root = root;
    const syncBelow = (path) => {
      this.sync(path);
      if (fs.lstatSync(path).isDirectory()) for (const name of fs.readdirSync(path)) syncBelow(join(path, name));
    };
    syncBelow(root);
  }

  #nodeAt(path) {
    const stats = fs.lstatSync(path);
    if (stats.isSymbolicLink()) return { link: fs.readlinkSync(path) };
    if (!this.#nodes.has(stats.ino)) {
      const content = stats.isDirectory() ? { names: new Map() } : { data: Buffer.alloc(0) };
      this.#nodes.set(stats.ino, { descriptor: fs.openSync(path, "r"), ino: stats.ino, mode: stats.mode, ...content });
    }
    return this.#nodes.get(stats.ino);
  }

  #namesIn(path) {
    return new Map(fs.readdirSync(path).map((name) => [name, this.#nodeAt(join(path, name))]));
  }

  sync(path) {
    if (!path.startsWith(this.root) || path.startsWith(join(this.root, DATABASE, "/"))) return;
    const node = this.#nodeAt(path);
    if (node.names) node.names = this.#namesIn(path);
    else if (node.data) node.data = fs.readFileSync(path);
  }

  /** Makes the directory hold only what is sure to survive. */
  cutPower(keepsNames) {
    const placed = new Map();
    const restore = (relative, node) => {
      const path = join(this.root, relative);
      const found = fs.lstatSync(path, { throwIfNoEntry: false });
      const isSame = found !== undefined && found.ino === node.ino;
      if (!isSame) fs.rmSync(path, { recursive: true, force: true });
      if (node.link !== undefined) fs.symlinkSync(node.link, path);
      else if (node.names) {
        fs.mkdirSync(path, { recursive: true });
        if (relative === DATABASE) return;
        const names = isSame && keepsNames(relative) ? this.#namesIn(path) : node.names;
        for (const name of fs.readdirSync(path)) if (!names.has(name)) fs.rmSync(join(path, name), { recursive: true });
        for (const [name, child] of names) restore(join(relative, name), child);
      } else if (placed.has(node) && !isSame) fs.linkSync(placed.get(node), path);
      else if (placed.has(node) && fs.statSync(placed.get(node)).ino !== node.ino) {
        fs.rmSync(path);
        fs.linkSync(placed.get(node), path);
      } else {
        if (isSame) fs.chmodSync(path, node.mode | 0o200);
        if (!isSame || !fs.readFileSync(path).equals(node.data)) fs.writeFileSync(path, node.data);
        fs.chmodSync(path, node.mode);
        placed.set(node, path);
      }
    };
    restore("", this.#nodeAt(this.root));
  }

  close() {
    for (const { descriptor } of this.#nodes.values()) fs.closeSync(descriptor);
  }
}
