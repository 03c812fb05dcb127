// The todo list of `rebase -r`: each line of history in turn, with labels where lines fork and join.
import { type ByteString, lowerAscii } from "../../bytes.js";
import { commentCharOf } from "../../engine/commit/message.js";
import { NEW_ROOT } from "../../engine/sequencer/branching.js";
import type { TodoLine } from "../../engine/sequencer/todo.js";
import { isOid, type Oid } from "../../git/objects/object.js";
import { shortRefName } from "../../git/refs/names.js";
import type { GitRepo } from "../../git/repository.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import type { CommitNode } from "../../git/revisions/graph.js";
import { branchesByCommit } from "./rearrange.js";

export interface Topology {
  /** Move lines that fork from outside the rebased commits onto the new base too. */
  readonly movesCousins: boolean;
  /** With `--root --onto`, root commits go onto the new base instead of staying roots. */
  readonly movesRoots: boolean;
}

interface ScriptInput extends Topology {
  /** Parents first. */
  readonly commits: readonly CommitNode[];
  readonly picks: ReadonlyMap<Oid, TodoLine>;
  /** The commit that the new base takes the place of. */
  readonly base: Oid | undefined;
  readonly subjectOf: (commit: Oid) => ByteString;
}

/** Leaves room in a file name for a number and `.lock`. */
const MAX_LABEL_LENGTH = 234;

/** Labels are refs, and so file names: they must be safe and distinct on every file system. */
class Labels {
  readonly #byCommit = new Map<Oid, ByteString>();
  readonly #taken = new Set(["onto"]);

  constructor(
    private readonly repo: GitRepo,
    base: Oid | undefined,
  ) {
    if (base !== undefined) this.#byCommit.set(base, "onto");
  }

  get(commit: Oid): ByteString | undefined {
    return this.#byCommit.get(commit);
  }

  /** A commit that is not rebased needs no label: it goes by its id. */
  assign(commit: Oid, wish?: ByteString): ByteString {
    const known = this.#byCommit.get(commit);
    if (known !== undefined) return known;
    const short = abbreviator(this.repo)(commit);
    const stem = wish === undefined ? short : sanitize(wish) || `rev-${short}`;
    let label = stem;
    for (let n = 2; this.#taken.has(lowerAscii(label)) || (wish !== undefined && isOid(lowerAscii(label))); n++) {
      label = wish === undefined ? commit.slice(0, short.length + n - 1) : `${stem}-${n}`;
    }
    this.#taken.add(lowerAscii(label));
    this.#byCommit.set(commit, label);
    return label;
  }
}

function sanitize(wish: ByteString): ByteString {
  const label = wish.replace(/[^A-Za-z0-9\x80-\xff]+/g, "-").replace(/^-/, "");
  return label.length > MAX_LABEL_LENGTH
    ? label.slice(0, MAX_LABEL_LENGTH + 1).replace(/[^\x80-\xbf][\x80-\xbf]*$/, "")
    : label;
}

function nameInSubject(subject: ByteString): ByteString {
  return (
    /^Merge [^']*'([^']*)'/.exec(subject)?.[1] ?? /^Merge pull request .*? from (.*)/.exec(subject)?.[1] ?? subject
  );
}

export function scriptWithMerges(repo: GitRepo, input: ScriptInput): TodoLine[] {
  const { commits, subjectOf } = input;
  const rebased = new Map(commits.map((node) => [node.oid, node]));
  const branches = branchesByCommit(repo);
  const labels = new Labels(repo, input.base);
  const actions = new Map(input.picks);
  const tips: Oid[] = [];
  for (const { oid, parents } of commits.filter((node) => node.parents.length > 1)) {
    const names = parents.slice(1).map((parent) => {
      if (!rebased.has(parent)) return labels.assign(parent);
      tips.push(parent);
      const [branch] = branches.get(parent) ?? [];
      return labels.assign(parent, branch ? shortRefName(branch) : nameInSubject(subjectOf(oid)));
    });
    actions.set(oid, { command: "merge", commit: oid, flag: "C", text: `${names.join(" ")} # ${subjectOf(oid)}` });
  }
  const withChild = new Set<Oid>();
  for (const parent of commits.flatMap(({ parents }) => parents).filter((oid) => rebased.has(oid))) {
    if (withChild.has(parent)) labels.assign(parent, "branch-point");
    withChild.add(parent);
  }

  const lines: TodoLine[] = [{ command: "label", text: "onto" }];
  const written = new Set<Oid>();
  for (const tip of [...tips, ...commits.slice(-1).map(({ oid }) => oid)]) {
    if (written.has(tip)) continue;
    const chain: Oid[] = [];
    let start: Oid | undefined = tip;
    for (; start !== undefined && rebased.has(start) && !written.has(start); start = rebased.get(start)?.parents[0])
      chain.push(start);

    lines.push({ command: "comment", text: "" });
    if (labels.get(tip)) lines.push({ command: "comment", text: `${commentCharOf(repo)} Branch ${labels.get(tip)}` });
    lines.push({ command: "reset", text: startOfLine(input, labels, start) });
    for (const commit of chain.reverse()) {
      const [action, label] = [actions.get(commit), labels.get(commit)];
      if (action) lines.push(action);
      if (label) lines.push({ command: "label", text: label });
      written.add(commit);
    }
  }
  return lines;
}

function startOfLine(
  { movesCousins, movesRoots, subjectOf }: ScriptInput,
  labels: Labels,
  start: Oid | undefined,
): ByteString {
  if (start === undefined) return movesCousins || movesRoots ? "onto" : NEW_ROOT;
  const label = labels.get(start) ?? (movesCousins ? "onto" : labels.assign(start));
  return label === "onto" ? label : `${label} # ${subjectOf(start)}`;
}
