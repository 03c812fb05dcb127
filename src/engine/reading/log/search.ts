import type { ByteString } from "../../../bytes.js";
import type { Signature } from "../../../git/identity.js";
import type { Commit } from "../../../git/objects/commit.js";
import type { Oid } from "../../../git/objects/object.js";
import type { GitRepo } from "../../../git/repository.js";
import { loadMailmap } from "../../../git/text/mailmap.js";
import { lineMatcher, type PatternSyntax } from "../../../git/text/posix-regex.js";
import { loadNotes } from "./annotations.js";

export interface CommitSearch {
  readonly messages?: readonly ByteString[];
  readonly authors?: readonly ByteString[];
  readonly committers?: readonly ByteString[];
  readonly syntax?: PatternSyntax;
  readonly ignoreCase?: boolean;
  /** Both concern only `messages`. */
  readonly allMatch?: boolean;
  readonly invert?: boolean;
  readonly usesMailmap?: boolean;
  /** Whether a commit's note counts as part of its message. */
  readonly searchesNotes?: boolean;
}

/** Undefined if there is nothing to search for. */
export function commitMatcher(
  repo: GitRepo,
  search: CommitSearch,
): ((oid: Oid, commit: Commit) => boolean) | undefined {
  const [messages = [], authors = [], committers = []] = [search.messages, search.authors, search.committers].map(
    (patterns) =>
      patterns?.map((pattern) => lineMatcher(pattern, search.syntax ?? "basic", search.ignoreCase ?? false)),
  );
  if (messages.length + authors.length + committers.length === 0) return undefined;
  const properName = search.usesMailmap ? loadMailmap(repo) : undefined;
  const isBy = (tests: typeof authors, stored: Signature): boolean => {
    if (tests.length === 0) return true;
    const { name, email } = properName?.(stored) ?? stored;
    return tests.some((test) => test(`${name} <${email}>`));
  };
  const notes = search.searchesNotes ? loadNotes(repo) : undefined;
  return (oid, { author, committer, message }) => {
    if (!isBy(authors, author) || !isBy(committers, committer)) return false;
    if (messages.length === 0) return true;
    const texts = [message, notes?.of(oid) ?? ""].filter(Boolean);
    const isFound = (test: (text: ByteString) => boolean): boolean => texts.some(test);
    if (search.invert) return !messages.some(isFound);
    return search.allMatch ? messages.every(isFound) : messages.some(isFound);
  };
}
