import { posix } from "node:path";
import { type ByteString, fromBuffer, lowerAscii, trim } from "../../bytes.js";
import { lstat, readBytes } from "../../system/disk.js";
import type { Signature } from "../identity.js";
import type { GitRepo } from "../repository.js";
import { tryResolveRevision } from "../revisions/resolve.js";
import { editedLines } from "./text-file.js";

type Correction = Partial<Pick<Signature, "name" | "email">>;

const ENTRY = /^(?!#)([^<]*)<([^>]+)>(?:([^<]*)<([^>]*)>)?/;

function keyOf(email: ByteString, name: ByteString): ByteString {
  return lowerAscii(`${email}>${name}`);
}

/** Returns the function that gives people their proper names and addresses: see gitmailmap(5). */
export function loadMailmap(repo: GitRepo): (who: Signature) => Signature {
  const corrections = new Map<ByteString, Correction>();
  for (const line of sources(repo).flatMap((text) => editedLines(text ?? ""))) {
    const [, properName = "", firstEmail, oldName = "", oldEmail] = ENTRY.exec(line) ?? [];
    if (firstEmail === undefined) continue;
    const key = keyOf(oldEmail ?? firstEmail, trim(oldName));
    corrections.set(key, {
      ...(trim(oldName) === "" && corrections.get(key)),
      ...(trim(properName) !== "" && { name: trim(properName) }),
      ...(oldEmail !== undefined && { email: firstEmail }),
    });
  }
  if (corrections.size === 0) return (who) => who;
  return (who) => ({
    ...who,
    ...(corrections.get(keyOf(who.email, who.name)) ?? corrections.get(keyOf(who.email, ""))),
  });
}

/** Weakest first. */
function sources(repo: GitRepo): (ByteString | undefined)[] {
  const { config, objects, workTree, environment } = repo;
  const tracked = `${workTree}/.mailmap`;
  const revision = config.get("mailmap.blob") ?? (workTree === undefined ? "HEAD:.mailmap" : "");
  const blob = revision && tryResolveRevision(repo, revision);
  const file = config.getPath("mailmap.file");
  return [
    workTree !== undefined && lstat(tracked)?.isFile() ? readBytes(tracked) : undefined,
    blob && objects.header(blob)?.type === "blob" ? fromBuffer(objects.readAs(blob, "blob")) : undefined,
    file && readBytes(posix.resolve(workTree ?? environment.cwd, file)),
  ];
}
