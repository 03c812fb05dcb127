// Lets notes follow the commits that an amend or a rebase replaces.
import { type ByteString, fromBuffer, splitLines } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { identityFor } from "../../git/identity.js";
import { readCommit, serializeCommit } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { wildmatch } from "../../git/text/wildmatch.js";
import { editTree } from "../../git/trees/edit.js";
import { Mode, readTree } from "../../git/trees/tree.js";
import type { Transaction } from "../../history/transaction.js";

type Rewriter = "amend" | "rebase";
type Combine = (present: ByteString, copied: ByteString) => ByteString;

const MODES: ReadonlyMap<string, Combine> = new Map<string, Combine>([
  ["concatenate", (present, copied) => `${present.replace(/\n$/, "")}\n\n${copied}`],
  ["overwrite", (_, copied) => copied],
  ["ignore", (present) => present],
  [
    "cat_sort_uniq",
    (present, copied) =>
      [...new Set([present, copied].flatMap((note) => splitLines(note)))]
        .filter((line) => line !== "")
        .sort()
        .map((line) => `${line}\n`)
        .join(""),
  ],
]);

/** Each pair is an old commit and the one that replaces it. */
export function copyNotes(tx: Transaction, rewriter: Rewriter, pairs: readonly (readonly Oid[])[]): void {
  const { config, environment, objects } = tx.repo;
  const patterns = environment.variables.GIT_NOTES_REWRITE_REF?.split(":") ?? config.getAll("notes.rewriteRef");
  if (patterns.length === 0 || config.getBoolean(`notes.rewrite.${rewriter}`) === false) return;
  const mode = environment.variables.GIT_NOTES_REWRITE_MODE ?? config.get("notes.rewriteMode") ?? "concatenate";
  const combine = MODES.get(mode.toLowerCase());
  if (!combine) throw new ReelError("bad-config", `'${mode}' is not a value of notes.rewriteMode`);
  for (const pattern of patterns.filter((pattern) => pattern !== "" && !pattern.startsWith("refs/notes/")))
    environment.warn(`notes in ${pattern} are not copied: it is outside refs/notes/`);

  for (const ref of [...tx.state.refs.keys()]) {
    const isWanted = ref.startsWith("refs/notes/") && patterns.some((pattern) => wildmatch(pattern, ref));
    const tip = isWanted ? tx.repo.refs.resolve(ref) : undefined;
    if (tip === undefined) continue;
    const before = readCommit(objects, tip).tree;
    let tree = before;
    for (const [old, replacement] of pairs)
      if (old && replacement) tree = copyNote(tx.repo, tree, old, replacement, combine);
    if (tree === before) continue;
    const title = `Notes added by 'git ${rewriter === "amend" ? "commit --amend" : "notes copy"}'`;
    const author = identityFor("author", config, environment);
    const committer = identityFor("committer", config, environment);
    const made = { tree, parents: [tip], author, committer, message: `${title}\n`, extraHeaders: [] };
    tx.moveRef(ref, objects.write("commit", serializeCommit(made)), `notes: ${title}`);
  }
}

function copyNote(repo: GitRepo, tree: Oid, old: Oid, replacement: Oid, combine: Combine): Oid {
  const { objects } = repo;
  const copied = locate(repo, tree, old).note;
  const { path, note: present } = locate(repo, tree, replacement);
  if (copied === undefined || copied === present) return tree;
  const textOf = (note: Oid): ByteString => fromBuffer(objects.readAs(note, "blob"));
  const oid = present ? objects.write("blob", Buffer.from(combine(textOf(present), textOf(copied)), "latin1")) : copied;
  return editTree(objects, tree, [[path, { mode: Mode.file, oid }]]);
}

/** Where a commit's note is or belongs: at its id, with a slash after each leading pair that names a directory. */
function locate(repo: GitRepo, tree: Oid, rest: string): { path: ByteString; note: Oid | undefined } {
  const entries = readTree(repo.objects, tree);
  const entry = entries.find(({ name }) => name === rest) ?? entries.find(({ name }) => name === rest.slice(0, 2));
  if (!entry?.isDirectory) return { path: rest, note: entry?.name === rest ? entry.oid : undefined };
  const { path, note } = locate(repo, entry.oid, rest.slice(2));
  return { path: `${entry.name}/${path}`, note };
}
