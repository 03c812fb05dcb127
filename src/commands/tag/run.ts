import { type ByteString, toBuffer } from "../../bytes.js";
import { messageText } from "../../engine/api/arguments.js";
import type { TagOptions } from "../../engine/api/options.js";
import type { Deletion } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { cleanupModeOf, commentCharOf } from "../../engine/commit/message.js";
import { signatureOf } from "../../engine/commit/signing.js";
import { type RefQuery, refFilter } from "../../engine/refs/list-branches.js";
import { sortRefs } from "../../engine/refs/sort-refs.js";
import { ReelError } from "../../errors.js";
import { identityFor } from "../../git/identity.js";
import { readCommit } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import { parseTag, serializeTag } from "../../git/objects/tag.js";
import { isValidRefName, shortRefName } from "../../git/refs/names.js";
import { symbolicTarget } from "../../git/refs/store.js";
import type { GitRepo } from "../../git/repository.js";
import { resolveRevision } from "../../git/revisions/resolve.js";
import { cleanMessage, commentLines } from "../../git/text/message.js";
import { transact } from "../../history/transact.js";
import { runEditor } from "../../programs/programs.js";
import { readBytes, writeFile } from "../../system/disk.js";

/** Returns what the tag pointed at before, if it moved. */
export async function createTag(
  { repo, invocation }: Scope,
  name: ByteString,
  options: TagOptions,
): Promise<Oid | null> {
  const { force, terminal } = options;
  const ref = `refs/tags/${name}`;
  const target = resolveRevision(repo, options.target ?? "HEAD");
  if (name.startsWith("-") || !isValidRefName(ref))
    throw new ReelError("invalid-argument", `'${name}' is not a valid tag name.`);
  const requireFree = (existing: ByteString | undefined): void => {
    if (existing !== undefined && !force) throw new ReelError("already-exists", `tag '${name}' already exists`);
  };
  requireFree(repo.refs.read(ref));
  const { type } = repo.objects.header(target) ?? repo.objects.read(target);
  const requested = options.sign ?? repo.config.getBoolean("tag.gpgSign");
  const isAnnotated = requested || options.annotate || options.message !== undefined || terminal?.edit;
  const isForced = !options.annotate && options.sign !== false && repo.config.getBoolean("tag.forceSignAnnotated");
  const key = requested || isForced;
  const tagger = isAnnotated ? identityFor("committer", repo.config, repo.environment) : undefined;
  const payload =
    tagger &&
    serializeTag({ object: target, type, name, tagger, message: await composeTagMessage(repo, name, options) });
  const content = payload && key ? Buffer.concat([payload, toBuffer(signatureOf(repo, payload, key))]) : payload;

  return transact(repo, invocation, (tx) => {
    const old = tx.state.refs.get(ref);
    requireFree(old);
    const oid = content ? repo.objects.write("tag", content) : target;
    tx.moveRef(ref, oid, `tag: tagging ${target.slice(0, 7)}`);
    return old === oid ? null : (old ?? null);
  });
}

async function composeTagMessage(repo: GitRepo, name: ByteString, options: TagOptions): Promise<ByteString> {
  const message = messageText(options.message);
  if (message?.includes("\0")) throw new ReelError("invalid-argument", "a NUL byte is not allowed in a tag message");
  const comment = commentCharOf(repo, message);
  let text = message ?? "";
  if (options.terminal?.edit ?? message === undefined) {
    const path = `${repo.gitDir}/TAG_EDITMSG`;
    writeFile(
      path,
      `${text}\n${commentLines(`Write the message for the tag '${name}' above.\nLines that start with '${comment}' are left out.\n`, comment)}`,
    );
    await runEditor(repo, path);
    text = readBytes(path) ?? "";
  }
  const cleaned = cleanMessage(text, cleanupModeOf(repo, options.cleanup ?? "strip", true), comment);
  if (cleaned === "" && message === undefined) throw new ReelError("empty-message", "no tag message?");
  return cleaned;
}

export function deleteTags({ repo, invocation }: Scope, names: readonly ByteString[]): Promise<Deletion> {
  return transact(repo, invocation, (tx) => {
    const deleted: Deletion["deleted"][number][] = [];
    const refused: Deletion["refused"][number][] = [];
    for (const name of names) {
      const was = tx.state.refs.get(`refs/tags/${name}`);
      tx.deleteRef(`refs/tags/${name}`);
      if (was) deleted.push({ name, was });
      else refused.push({ code: "not-found", message: `tag '${name}' not found.` });
    }
    return { deleted, refused };
  });
}

export interface ListedTag {
  readonly name: ByteString;
  readonly oid: Oid;
  /** The tag's own message, or else its commit's. */
  readonly message: () => ByteString;
}

export function listTags(repo: GitRepo, query: RefQuery): ListedTag[] {
  const { objects, refs } = repo;
  const isWanted = refFilter(repo, query);
  const messageOf = (oid: Oid): ByteString => {
    const { type, data } = objects.read(oid);
    return type === "tag" ? parseTag(oid, data).message : type === "commit" ? readCommit(objects, oid).message : "";
  };
  const tags = [...refs.list("refs/tags/")].flatMap(([ref, value]): ListedTag[] => {
    const oid = symbolicTarget(value) === undefined ? value : refs.resolve(ref);
    if (oid === undefined || !isWanted(ref, oid)) return [];
    return [{ name: shortRefName(ref), oid, message: () => messageOf(oid) }];
  });
  return sortRefs(repo, tags, query.sort ?? [], (tag) => tag);
}
