import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import type { GitRepo } from "../../git/repository.js";
import { splitRange } from "../../git/revisions/range.js";
import { tryResolveRevision } from "../../git/revisions/resolve.js";
import type { Arguments } from "../../spec/parse.js";
import { lstat } from "../../system/disk.js";

const USE_DASHES = "Use '--' to separate paths from revisions, as in 'reel <command> [<revision>...] -- [<file>...]'.";

function isRevision(repo: GitRepo, word: ByteString): boolean {
  const range = splitRange(word);
  const bare = word.replace(/^\^|\^(?:[@!]|-\d*)$/g, "");
  const names = (text: ByteString): boolean => tryResolveRevision(repo, text) !== undefined;
  return (range !== undefined && names(range.from) && names(range.to)) || names(word) || (bare !== word && names(bare));
}

export function isOnDisk({ environment, workTree }: GitRepo, word: ByteString): boolean {
  return (
    workTree !== undefined &&
    word !== "" &&
    lstat(word.startsWith("/") ? word : `${environment.cwd}/${word}`) !== undefined
  );
}

/** Sorts words into revisions and paths. Without `--`, each word must be plainly one or the other. */
export function splitRevisionsAndPaths(
  repo: GitRepo,
  { operands, afterDashes }: Pick<Arguments<string>, "operands" | "afterDashes">,
  maxRevisions = Infinity,
): { revisions: ByteString[]; paths: ByteString[] } {
  if (afterDashes) return { revisions: [...operands], paths: [...afterDashes] };
  const firstPath = operands.findIndex((word, place) => place >= maxRevisions || !isRevision(repo, word));
  const revisions = operands.slice(0, firstPath < 0 ? undefined : firstPath);
  const paths = operands.slice(revisions.length);
  const both = revisions.find((word) => isOnDisk(repo, word));
  if (both !== undefined)
    throw new ReelError("ambiguous-revision", `ambiguous argument '${both}': both revision and filename`, {
      hint: USE_DASHES,
    });
  // Once no more revisions can follow, a word need not prove that it is a path.
  const doubtful = revisions.length >= maxRevisions ? [] : paths.slice(0, maxRevisions);
  const neither = doubtful.find((word) => !/^:[(/!^]|[*?[]/.test(word) && !isOnDisk(repo, word));
  if (neither === undefined) return { revisions, paths };
  throw new ReelError(
    "unknown-revision",
    `ambiguous argument '${neither}': unknown revision or path not in the working tree.`,
    { hint: USE_DASHES },
  );
}
