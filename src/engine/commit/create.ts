import { splitLines, toBuffer } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { type Commit, serializeCommit } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { type Signing, signatureOf } from "./signing.js";

/** Headers that stop being true when a commit is rewritten. */
const STALE_HEADERS = ["gpgsig", "gpgsig-sha256", "encoding"];

/** Stores a commit object. It moves no ref. */
export function createCommit(repo: GitRepo, commit: Commit, sign: Signing): Oid {
  return repo.objects.write("commit", commitObject(repo, commit, sign));
}

export function commitObject(repo: GitRepo, commit: Commit, sign: Signing): Buffer {
  const payload = unsignedObject(repo, commit);
  const key = sign ?? repo.config.getBoolean("commit.gpgSign");
  if (!key) return payload;
  const signature = splitLines(signatureOf(repo, payload, key)).join("\n ");
  const headersEnd = payload.indexOf("\n\n") + 1;
  const header = toBuffer(`gpgsig ${signature}\n`);
  return Buffer.concat([payload.subarray(0, headersEnd), header, payload.subarray(headersEnd)]);
}

function unsignedObject({ config }: GitRepo, commit: Commit): Buffer {
  if (commit.message.includes("\0"))
    throw new ReelError("invalid-argument", "a NUL byte in commit log message not allowed.");
  const encoding = config.get("i18n.commitEncoding");
  const extraHeaders = commit.extraHeaders.filter(([name]) => !STALE_HEADERS.includes(name));
  return encoding === undefined || /^utf-?8$/i.test(encoding)
    ? asUtf8(serializeCommit({ ...commit, extraHeaders }))
    : serializeCommit({ ...commit, extraHeaders: [["encoding", encoding], ...extraHeaders] });
}

const UTF8_OR_STRAY =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}|([\x80-\xff])/g;

/** Git takes each byte that is not part of a UTF-8 character for Latin-1. */
function asUtf8(data: Buffer): Buffer {
  const mend = (found: string, stray: string | undefined): string =>
    stray ? Buffer.from(stray, "utf8").toString("latin1") : found;
  return Buffer.from(data.toString("latin1").replace(UTF8_OR_STRAY, mend), "latin1");
}
