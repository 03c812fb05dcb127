import { posix } from "node:path";
import type { ByteString } from "../../bytes.js";
import { pathspecOf, unmatchedItems } from "../../engine/checkout/select.js";
import { ReelError } from "../../errors.js";
import { EntryFlag } from "../../git/index/entry.js";
import type { RepoPath } from "../../git/paths.js";
import { implement } from "../../terminal/command.js";
import { pathStyle } from "../../terminal/text/paths.js";
import { type ListedFile, listFiles } from "./run.js";
import { spec } from "./spec.js";

const LETTERS = { other: "?", tracked: "H", deleted: "R", modified: "C" } as const;

function letterOf({ kind, entry }: ListedFile, marksAssumed: boolean): string {
  const flags = entry?.flags ?? 0;
  const special = entry?.stage ? "M" : flags & EntryFlag.skipWorktree ? "S" : undefined;
  const letter = (kind === "tracked" && special) || LETTERS[kind];
  return marksAssumed && flags & EntryFlag.assumeUnchanged ? letter.toLowerCase() : letter;
}

function seenFrom(prefix: RepoPath, path: RepoPath): ByteString {
  if (prefix === "") return path;
  const near = posix.relative(`/${prefix}`, `/${path}`) || ".";
  return path.endsWith("/") || near === "." ? `${near}/` : near;
}

export const command = implement(spec, async ({ repo, ui }, args) => {
  const has = (name: Parameters<typeof args.flag>[0]): boolean => args.flag(name) === true;
  const [others, deleted, modified] = [has("others"), has("deleted"), has("modified")];
  const showsStage = has("stage") || has("unmerged");
  if (has("ignored") && !((others || has("cached")) && has("exclude-standard"))) {
    throw new ReelError("invalid-argument", "ls-files -i needs --exclude-standard, and either -o or -c");
  }
  const given = pathspecOf(repo, args.words);
  const isOpen = repo.prefix !== "" && given.items.every(({ isExclude }) => isExclude);
  const files = listFiles(repo, {
    filter: isOpen ? pathspecOf(repo, [...args.words, "."]) : given,
    tracked: has("unmerged")
      ? "unmerged"
      : has("cached") || showsStage || !(others || deleted || modified)
        ? "all"
        : "none",
    others,
    deleted,
    modified,
    ignored: has("ignored") ? "only" : has("exclude-standard") ? "hide" : "include",
    directories: !has("directory") ? "enter" : args.flag("empty-directory") === false ? "name-unless-empty" : "name",
  });

  const [showsLetter, marksAssumed, usesNul, checks] = [has("t") || has("v"), has("v"), has("z"), has("error-unmatch")];
  const prefix = has("full-name") ? "" : repo.prefix;
  const quote = pathStyle(repo);
  const shown: RepoPath[] = [];
  for (const file of files) {
    const { entry, path } = file;
    // When it checks them, Git lets a name that matched exactly match no more.
    const items = shown.at(-1) === path ? given.itemsMatching(path) : [];
    if (items.length > 0 && items.every((item) => item.match(path) === "exact")) continue;
    if (checks) shown.push(path);
    if (showsLetter) ui.write(`${letterOf(file, marksAssumed)} `);
    if (showsStage && entry) ui.write(`${entry.mode.toString(8)} ${entry.oid} ${entry.stage}\t`);
    ui.write(usesNul ? `${seenFrom(prefix, path)}\0` : `${quote(seenFrom(prefix, path))}\n`);
  }
  const unmatched = checks ? unmatchedItems(given, shown) : [];
  for (const { original } of unmatched) ui.note(`error: pathspec '${original}' did not match any file(s) known to git`);
  return unmatched.length > 0 ? 1 : 0;
});
