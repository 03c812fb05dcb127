// Makes a writable tree match a source, one directory at a time, so that the target is never read while it is written.
import { MAX_TREE_DEPTH, type TreeNode, type TreeSource } from "../git/trees/compare.js";
import { ReelError } from "./error.js";
import { compareTrees } from "./trees.js";

export interface TreeTarget<Node extends TreeNode> extends TreeSource<Node> {
  makeDirectory(parent: Node, name: string, path: string): Node | Promise<Node>;
  /** Removes a file, or a directory with all that it holds. */
  remove(parent: Node, node: Node, path: string): unknown;
}

export interface SyncRules<From extends TreeNode, To extends TreeNode> {
  /** Whether the target already has this file, or this whole directory. */
  same(from: From, to: To, path: string): boolean;
  /** Creates or replaces the file of this name in `parent`. */
  write(from: From, parent: To, path: string): unknown;
  /** Called once a directory matches, so that the target can note what `same` will need. */
  finish?(from: From, directory: To, path: string): unknown;
  /** Makes a file a directory of the target, filled from a source of any other type. */
  descend?(
    file: From,
    into: <Inner extends TreeNode>(source: TreeSource<Inner>, rules: SyncRules<Inner, To>) => Descent,
  ): Descent | undefined;
}

/** What `into` returns, to be returned from `descend`. */
export interface Descent {
  readonly kind: "descent";
}

export interface SyncCounts {
  readonly written: number;
  readonly removed: number;
}

interface Place<To> {
  readonly directory: To;
  readonly path: string;
  readonly depth: number;
}

/** A node of the source, as the target will see it. */
interface Shaped<From> extends TreeNode {
  readonly node: From;
  readonly descent?: Descent | undefined;
}

function below(path: string, name: string): string {
  return path === "" ? name : `${path}/${name}`;
}

class Sync<To extends TreeNode> {
  written = 0;
  removed = 0;
  readonly #descents = new WeakMap<Descent, (place: Place<To>) => Promise<void>>();

  constructor(
    private readonly target: TreeTarget<To>,
    private readonly signal: AbortSignal | undefined,
  ) {}

  /** `fromPath` is within `source`, which after a descent differs from the path in the target. */
  async fill<From extends TreeNode>(
    source: TreeSource<From>,
    from: From,
    fromPath: string,
    rules: SyncRules<From, To>,
    { directory, path, depth }: Place<To>,
  ): Promise<void> {
    if (depth > MAX_TREE_DEPTH)
      throw new ReelError("limit-exceeded", `directories are nested more than ${MAX_TREE_DEPTH} deep`);
    const children = (): Shaped<From>[] => source.children(from, fromPath).map((node) => this.#shape(node, rules));
    const differences = [
      ...compareTrees(
        { root: directory, children: () => this.target.children(directory, path) },
        { root: { name: "", isDirectory: true, node: from } as Shaped<From>, children },
        {
          same: (to, { node }, name) => name !== "" && rules.same(node, to, below(path, name)),
          directory: () => "yield",
        },
      ),
    ];
    // Removals come first, as a file may give way to a directory of its name.
    for (const { left: to, right: wanted, path: name } of differences.sort(
      (a, b) => Number(Boolean(a.right)) - Number(Boolean(b.right)),
    )) {
      if (this.signal?.aborted) throw new ReelError("aborted", "stopped on request");
      const inner = below(path, name);
      if (!wanted) {
        await this.target.remove(directory, to, inner);
        this.removed++;
      } else if (wanted.isDirectory) {
        const place = {
          directory: to ?? (await this.target.makeDirectory(directory, name, inner)),
          path: inner,
          depth: depth + 1,
        };
        const descend = wanted.descent && this.#descents.get(wanted.descent);
        await (descend ? descend(place) : this.fill(source, wanted.node, below(fromPath, name), rules, place));
        await rules.finish?.(wanted.node, place.directory, inner);
      } else {
        await rules.write(wanted.node, directory, inner);
        this.written++;
      }
    }
  }

  #shape<From extends TreeNode>(node: From, rules: SyncRules<From, To>): Shaped<From> {
    const descent = node.isDirectory
      ? undefined
      : rules.descend?.(node, (source, innerRules) => {
          const made: Descent = { kind: "descent" };
          this.#descents.set(made, (place) => this.fill(source, source.root, "", innerRules, place));
          return made;
        });
    return { name: node.name, isDirectory: node.isDirectory || descent !== undefined, node, descent };
  }
}

/** Carries `source` into `target`, and touches only what differs. Each callback that writes may return a promise. */
export async function syncTrees<From extends TreeNode, To extends TreeNode>(
  source: TreeSource<From>,
  target: TreeTarget<To>,
  rules: SyncRules<NoInfer<From>, NoInfer<To>>,
  { signal }: { readonly signal?: AbortSignal } = {},
): Promise<SyncCounts> {
  const sync = new Sync(target, signal);
  await sync.fill(source, source.root, "", rules, { directory: target.root, path: "", depth: 0 });
  return { written: sync.written, removed: sync.removed };
}
