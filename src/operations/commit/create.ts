import { ReelError, unsupported } from "../../errors.js";
import { type Commit, serializeCommit } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import type { Repository } from "../../git/repository.js";

/** Headers that stop being true when a commit is rewritten. */
const STALE_HEADERS = ["gpgsig", "gpgsig-sha256", "encoding"];

export function requireNoSigning({ config }: Repository, sign: boolean | undefined): void {
  if (sign ?? config.getBoolean("commit.gpgSign")) {
    throw unsupported(
      "signing commits (commit.gpgSign)",
      "Pass --no-gpg-sign to commit without a signature, or use git.",
    );
  }
}

/** Stores a commit object. It moves no ref. */
export function createCommit(repo: Repository, commit: Commit): Oid {
  if (commit.message.includes("\0"))
    throw new ReelError("invalid-argument", "a NUL byte in commit log message not allowed.");
  const encoding = repo.config.get("i18n.commitEncoding");
  const extraHeaders = commit.extraHeaders.filter(([name]) => !STALE_HEADERS.includes(name));
  if (encoding !== undefined && !/^utf-?8$/i.test(encoding)) {
    return repo.objects.write(
      "commit",
      serializeCommit({ ...commit, extraHeaders: [["encoding", encoding], ...extraHeaders] }),
    );
  }
  return repo.objects.write("commit", asUtf8(serializeCommit({ ...commit, extraHeaders })));
}

const UTF8_OR_STRAY =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}|([\x80-\xff])/g;

/** Git takes each byte that is not part of a UTF-8 character for Latin-1. */
function asUtf8(data: Buffer): Buffer {
  const mend = (found: string, stray: string | undefined): string =>
    stray ? Buffer.from(stray, "utf8").toString("latin1") : found;
  return Buffer.from(data.toString("latin1").replace(UTF8_OR_STRAY, mend), "latin1");
}
