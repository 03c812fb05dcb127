// Finds the kept objects that hold some paths' content, and makes copies of the trees without it.

import { readCommit } from "../../git/objects/commit.js";
import { EMPTY_TREE, type Oid } from "../../git/objects/object.js";
import { peelTowards } from "../../git/objects/tag.js";
import { joinPath, type RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { walk } from "../../git/revisions/walk.js";
import type { PathFilter } from "../../git/trees/changes.js";
import { editTree } from "../../git/trees/edit.js";
import { PathLimit } from "../../git/trees/path-limit.js";
import { Mode, readTree } from "../../git/trees/tree.js";

interface Match {
  readonly path: RepoPath;
  readonly oid: Oid;
}

export class PathRelease {
  /** Matching content that a ref or the index still leads to, so that releasing it would achieve nothing. */
  readonly stillInUse = new Map<Oid, RepoPath>();
  readonly substitutes = new Map<Oid, Oid | undefined>();
  readonly #matches = new Map<string, readonly Match[]>();
  readonly #limit: PathLimit;

  constructor(
    private readonly repo: GitRepo,
    private readonly filter: PathFilter,
    /** The commits that refs lead to, and the index's tree. */
    private readonly live: { readonly commits: readonly Oid[]; readonly tree: Oid },
  ) {
    this.#limit = new PathLimit(repo.objects);
    const trees = [...walk(graphOf(repo), { include: live.commits })].map(
      ({ oid }) => readCommit(repo.objects, oid).tree,
    );
    for (const tree of [live.tree, ...trees])
      for (const { path, oid } of this.#matchesIn(tree)) this.stillInUse.set(oid, path);
  }

  #matchesIn(tree: Oid, directory: RepoPath = ""): readonly Match[] {
    const key = `${tree}${directory}`;
    let matches = this.#matches.get(key);
    if (!matches) {
      matches = readTree(this.#limit, tree).flatMap(({ name, isDirectory, mode, oid }) => {
        const path = joinPath(directory, name);
        if (isDirectory) return this.filter.mayMatchInside(path) ? this.#matchesIn(oid, path) : [];
        return mode !== Mode.gitlink && this.filter.matches(path) ? [{ path, oid }] : [];
      });
      this.#matches.set(key, matches);
    }
    return matches;
  }

  #releasableIn(tree: Oid): Match[] {
    const matches = this.#matchesIn(tree).filter(({ oid }) => !this.stillInUse.has(oid));
    for (const { oid } of matches) this.substitutes.set(oid, undefined);
    return matches;
  }

  /** An index entry in conflict names its blob directly. */
  releaseEntry({ path, oid }: Match): void {
    if (this.filter.matches(path) && !this.stillInUse.has(oid)) this.substitutes.set(oid, undefined);
  }

  /** A tree gets a copy without the paths. A commit cannot, so it goes whole, as does each that descends from it. */
  release(oids: Iterable<Oid>): void {
    const { objects } = this.repo;
    const commits = new Map<Oid, Oid>();
    for (const oid of oids) {
      const found =
        oid === EMPTY_TREE
          ? undefined
          : peelTowards(objects, oid, objects.header(oid)?.type === "tree" ? "tree" : "commit");
      if (found?.type === "commit") commits.set(oid, found.oid);
      const matches = found?.type === "tree" ? this.#releasableIn(found.oid) : [];
      if (found && matches.length > 0)
        this.substitutes.set(
          oid,
          editTree(
            objects,
            found.oid,
            matches.map(({ path }) => [path, null]),
          ),
        );
    }
    const order = { include: [...commits.values()], exclude: this.live.commits, order: "topo", reverse: true } as const;
    for (const { oid, parents } of walk(graphOf(this.repo), order)) {
      const holdsContent = this.#releasableIn(readCommit(objects, oid).tree).length > 0;
      if (holdsContent || parents.some((parent) => this.substitutes.has(parent))) this.substitutes.set(oid, undefined);
    }
    for (const [named, commit] of commits) if (this.substitutes.has(commit)) this.substitutes.set(named, undefined);
  }
}
