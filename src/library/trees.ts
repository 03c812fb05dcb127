import {
  type CompareRules,
  compareTrees as compareSorted,
  type Difference,
  sortKey,
  type TreeNode,
  type TreeSource,
} from "../git/trees/compare.js";
import { ReelError, rethrow } from "./error.js";

function sorted<Node extends TreeNode>(source: TreeSource<Node>): TreeSource<Node> {
  return {
    root: source.root,
    children(directory, path) {
      const nodes = source.children(directory, path);
      const names = new Set<string>();
      for (const { name } of nodes) {
        if (names.has(name)) throw new ReelError("invalid-argument", `'${name}' occurs twice in '${path || "/"}'`);
        names.add(name);
      }
      return nodes.toSorted((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1));
    },
  };
}

/** Yields what differs between two trees, in path order. The sources may list children in any order. */
export function* compareTrees<Left extends TreeNode, Right extends TreeNode>(
  left: TreeSource<Left>,
  right: TreeSource<Right>,
  rules: CompareRules<NoInfer<Left>, NoInfer<Right>>,
): Generator<Difference<Left, Right>, void> {
  try {
    const same: CompareRules<Left, Right>["same"] = (...pair) => {
      const answer: unknown = rules.same(...pair);
      // A promise would count as "the same", and so hide every difference.
      if (answer instanceof Promise)
        throw new ReelError("invalid-argument", "'same' must answer at once, not with a promise");
      return Boolean(answer);
    };
    yield* compareSorted(sorted(left), sorted(right), { same, directory: rules.directory?.bind(rules) });
  } catch (error) {
    rethrow(error);
  }
}
