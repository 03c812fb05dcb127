// The one tree comparison. Status, diff and checkout differ only in the sources they hand it.
import { ReelError } from "../../errors.js";

export interface TreeNode {
  readonly name: string;
  readonly isDirectory: boolean;
}

export interface TreeSource<Node extends TreeNode> {
  readonly root: Node;
  /** The nodes in a directory. */
  children(directory: Node, path: string): readonly Node[];
}

export type Difference<Left, Right> =
  | { readonly kind: "deleted"; readonly path: string; readonly left: Left; readonly right?: undefined }
  | { readonly kind: "added"; readonly path: string; readonly left?: undefined; readonly right: Right }
  | { readonly kind: "both"; readonly path: string; readonly left: Left; readonly right: Right };

export interface CompareRules<Left, Right> {
  /** Whether two files, or two whole directories, are known to be equal and can be skipped. */
  same(left: Left, right: Right, path: string): boolean;
  /** What to do with a directory that differs: look inside (the default), leave it out, or yield it as one. */
  directory?(difference: Difference<Left, Right>): "enter" | "skip" | "yield";
}

export const MAX_TREE_DEPTH = 2048;

export function nestedTooDeeply(): ReelError {
  return new ReelError("limit-exceeded", `directories are nested more than ${MAX_TREE_DEPTH} deep`);
}

/** Git orders a directory as if its name ended in a slash, so a file and a directory of one name never pair up. */
export function sortKey(node: TreeNode): string {
  return node.isDirectory ? `${node.name}/` : node.name;
}

interface Level<Left, Right> {
  readonly prefix: string;
  readonly lefts: readonly Left[];
  readonly rights: readonly Right[];
  nextLeft: number;
  nextRight: number;
}

/** Yields what differs between two trees, in path order. Each must list its children in ascending order of `sortKey`. */
export function* compareTrees<Left extends TreeNode, Right extends TreeNode>(
  leftSource: TreeSource<Left>,
  rightSource: TreeSource<Right>,
  rules: CompareRules<Left, Right>,
): Generator<Difference<Left, Right>, void> {
  const open = (path: string, left: Left | undefined, right: Right | undefined): Level<Left, Right> => ({
    prefix: path === "" ? "" : `${path}/`,
    lefts: left ? leftSource.children(left, path) : [],
    rights: right ? rightSource.children(right, path) : [],
    nextLeft: 0,
    nextRight: 0,
  });
  if (rules.same(leftSource.root, rightSource.root, "")) return;

  const stack = [open("", leftSource.root, rightSource.root)];
  for (let level = stack.at(-1); level; level = stack.at(-1)) {
    const difference = nextDifference(level, rules);
    if (!difference) {
      stack.pop();
      continue;
    }
    const { isDirectory } = difference.kind === "added" ? difference.right : difference.left;
    const action = isDirectory ? (rules.directory?.(difference) ?? "enter") : "yield";
    if (action === "yield") yield difference;
    if (action !== "enter") continue;
    if (stack.length > MAX_TREE_DEPTH) throw nestedTooDeeply();
    stack.push(open(difference.path, difference.left, difference.right));
  }
}

function nextDifference<Left extends TreeNode, Right extends TreeNode>(
  level: Level<Left, Right>,
  rules: CompareRules<Left, Right>,
): Difference<Left, Right> | undefined {
  for (;;) {
    const left = level.lefts[level.nextLeft];
    const right = level.rights[level.nextRight];
    if (left && right && left.name === right.name && left.isDirectory === right.isDirectory) {
      level.nextLeft++;
      level.nextRight++;
      const path = level.prefix + left.name;
      if (!rules.same(left, right, path)) return { kind: "both", path, left, right };
    } else if (left && (!right || sortKey(left) < sortKey(right))) {
      level.nextLeft++;
      return { kind: "deleted", path: level.prefix + left.name, left };
    } else if (right) {
      level.nextRight++;
      return { kind: "added", path: level.prefix + right.name, right };
    } else {
      return undefined;
    }
  }
}
