import { type ByteString, lowerAscii, splitLines } from "../../bytes.js";
import { hasCode, ReelError } from "../../errors.js";
import { formatDate } from "../../git/dates/format.js";
import { now, parseApproximateDate, parseDate } from "../../git/dates.js";
import { identityFor, type Signature } from "../../git/identity.js";
import { displacing } from "../../git/index/clashes.js";
import { type Commit, readCommit, splitMessage, subjectOf, treeOfCommit } from "../../git/objects/commit.js";
import { EMPTY_TREE, type Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { resolveCommit } from "../../git/revisions/resolve.js";
import { allTips } from "../../git/revisions/tips.js";
import { walk } from "../../git/revisions/walk.js";
import { readStateFiles } from "../../history/state/state-files.js";
import { type Invocation, transact } from "../../history/transact.js";
import { findHook } from "../../programs/programs.js";
import { throwIfStopped } from "../../progress.js";
import { readBytes } from "../../system/disk.js";
import type { NoticeOptions, CommitOptions as PublicOptions } from "../api/options.js";
import type { AtTerminal, Preview } from "../api/scope.js";
import { clearMergeState, reflogMessage, requireNoConflicts } from "../checkout/checkout-tree.js";
import { consultHook, runHook } from "../hooks.js";
import { type StateFiles, stateValue } from "../in-progress.js";
import { type AutostashFate, MERGE_AUTOSTASH } from "../merge-commit/autostash.js";
import { restoreAutostash } from "../merge-commit/restore-autostash.js";
import { CommitContents } from "./contents.js";
import { copyNotes } from "./copy-notes.js";
import { commitObject } from "./create.js";
import { composeMessage, type Draft } from "./message.js";

export interface CommitOptions
  extends Omit<PublicOptions, keyof NoticeOptions>,
    Pick<AtTerminal, "describe" | "showPatch" | "trailers" | "template" | "showsStatus"> {
  readonly message?: ByteString | undefined;
  /** Unless given, the editor opens only when there is no message. */
  readonly edit?: boolean | undefined;
  /** Set by the sequencer, for a commit that it replays. */
  readonly replay?: {
    readonly author: Signature;
    readonly committer: Signature;
    readonly reflogAction: ByteString;
    /** Leave out HEAD as a parent. */
    readonly isRoot: boolean;
    /** What the prepare-commit-msg hook is told of the message, if not `message`. */
    readonly source?: Draft["source"] | undefined;
  };
}

type CommitResult =
  | {
      readonly oid: Oid;

      readonly hasEarlierDate: boolean;
      /** What became of the changes that a merge had put aside. */
      readonly autostash: AutostashFate | undefined;
    }
  /** There was nothing to commit. */
  | { readonly oid: undefined; readonly preview: Preview };

const MESSAGE_HOOKS = ["pre-commit", "prepare-commit-msg", "commit-msg"];
const ATTEMPTS = 20;

export async function commit(repo: GitRepo, invocation: Invocation, options: CommitOptions): Promise<CommitResult> {
  repo.requireWorkTree();
  const edit =
    options.edit ??
    (options.message === undefined && options.reuseMessage === undefined && options.foldInto?.kind !== "fixup");
  const hasHooks = MESSAGE_HOOKS.some((name) => findHook(repo, name));
  // The commit is prepared outside the lock. If another gets in first, start over, unless that would trouble the user twice.
  for (let attempt = 1; ; attempt++) {
    try {
      return await attemptCommit(repo, invocation, { ...options, edit }, hasHooks);
    } catch (error) {
      if (!hasCode(error, "overlap") || edit || hasHooks || attempt === ATTEMPTS) throw error;
    }
  }
}

async function attemptCommit(
  repo: GitRepo,
  invocation: Invocation,
  options: CommitOptions & { edit: boolean },
  hasHooks: boolean,
): Promise<CommitResult> {
  const { objects, config, environment } = repo;
  const { replay, showPatch } = options;
  const [branch, head, files] = [repo.refs.currentBranch(), repo.refs.resolve("HEAD"), readStateFiles(repo)];
  const previous = head === undefined ? undefined : readCommit(objects, head);
  const underWay = files.has("MERGE_HEAD") ? "merge" : files.has("CHERRY_PICK_HEAD") ? "cherry-pick" : undefined;
  if (options.amend && !previous) throw new ReelError("invalid-argument", "You have nothing to amend.");
  if (options.amend && underWay)
    throw new ReelError("in-progress", `You are in the middle of a ${underWay} -- cannot amend.`);

  const contents = new CommitContents(repo, previous?.tree ?? EMPTY_TREE, options, invocation.monitor);
  if (contents.isPartial && underWay)
    throw new ReelError("in-progress", `cannot do a partial commit during a ${underWay}.`);
  requireNoConflicts(contents.index, "Committing is not possible because you have unmerged files.");
  const parents =
    options.amend && previous ? previous.parents : parentsFor(repo, replay?.isRoot ? undefined : head, files);
  const template =
    options.reuseMessage ?? stateValue(files, "CHERRY_PICK_HEAD") ?? (options.amend ? "HEAD" : undefined);
  const original =
    template === undefined || options.resetAuthor ? undefined : readCommit(objects, resolveCommit(repo, template));
  const author = replay?.author ?? authorFor(repo, original?.author, options);
  const committer = replay?.committer ?? identityFor("committer", config, environment);
  const hasEarlierDate = original !== undefined || options.date !== undefined;

  const [base = null] = parents;
  const baseTree = treeOfCommit(objects, base);
  // As in Git, what the pre-commit hook stages does not count towards this.
  const preview = { index: contents.index, base };
  const isEmpty = parents.length < 2 && !options.allowEmpty && contents.tree === baseTree;
  let message: ByteString | undefined;
  const prepare = async (variables: Record<string, ByteString>): Promise<void> => {
    if (isEmpty) return;
    message = await composeMessage(repo, draftFor(repo, options, files, previous), {
      edit: options.edit,
      cleanup: options.cleanup,
      signoff: options.signoff ? committer : undefined,
      trailers: options.trailers,
      showsStatus: options.showsStatus,
      verify: !options.noVerify,
      allowEmpty: options.allowEmptyMessage,
      notes: async () =>
        authorship(author, committer, hasEarlierDate) +
        ((await options.describe?.({ index: contents.index, base })) ?? ""),
      appendix: showPatch && (() => showPatch(baseTree, contents.tree)),
      variables,
    });
  };
  if (hasHooks && !options.noVerify)
    await contents.showToHooks((variables) => consultHook(repo, "pre-commit", [], { variables }));
  await (hasHooks ? contents.showToHooks(prepare) : prepare({}));
  if (message === undefined) return { oid: undefined, preview };

  const extraHeaders = options.amend ? (previous?.extraHeaders ?? []) : [];
  const made: Commit = { tree: contents.tree, parents, author, committer, message, extraHeaders };
  // The signer may ask for a passphrase, so it runs before the lock is taken.
  const content = commitObject(repo, made, options.sign);
  // Hooks block the event loop, so a request to stop that came meanwhile has yet to be heard.
  if (hasHooks && !replay && invocation.monitor?.signal)
    await new Promise((resolve) => setTimeout(resolve)).then(() => throwIfStopped(invocation.monitor));
  const kind = options.amend ? "amend" : (underWay ?? (previous ? undefined : "initial"));
  const continued = { continuation: {}, ...invocation };
  const oid = await transact(repo, continued, (tx) => {
    if (tx.head !== head || tx.branch !== branch) {
      throw new ReelError("overlap", "HEAD moved while the commit was being prepared", {
        hint: "Nothing was committed. Your message is in .git/COMMIT_EDITMSG.",
      });
    }
    const created = objects.write("commit", content);
    tx.setIndex(tx.index.edit(displacing(tx.index, new Map(contents.edits))));
    const action = replay?.reflogAction ?? (kind ? `commit (${kind})` : "commit");
    tx.moveHead(created, reflogMessage(tx, action, splitLines(made.message)[0] ?? ""));
    // A rebase copies the notes of all its commits when it ends.
    if (options.amend && head && !replay) copyNotes(tx, "amend", [[head, created]]);
    clearMergeState(tx);
    tx.endStep(`commit: ${subjectOf(made.message)}`);
    return created;
  });
  await runHook(repo, "post-commit");
  if (options.amend) await runHook(repo, "post-rewrite", ["amend"], { input: `${head} ${oid}\n` });
  const autostash = files.has(MERGE_AUTOSTASH) ? await transact(repo, continued, restoreAutostash) : undefined;
  return { oid, autostash, hasEarlierDate };
}

/** Tells the user in the editor of an author or date that is not simply theirs, now. */
function authorship(author: Signature, committer: Signature, showsDate: boolean): ByteString {
  const isOther = author.name !== committer.name || author.email !== committer.email;
  const text =
    (isOther ? `Author:    ${author.name} <${author.email}>\n` : "") +
    (showsDate ? `Date:      ${formatDate(author.when, "default")}\n` : "");
  return text && `${text}\n`;
}

function parentsFor(repo: GitRepo, head: Oid | undefined, files: StateFiles): Oid[] {
  const merged = splitLines(files.get("MERGE_HEAD") ?? "").map((line) => resolveCommit(repo, line));
  const parents = [...new Set(head ? [head, ...merged] : merged)];
  if (parents.length < 2 || files.get("MERGE_MODE") === "no-ff") return parents;
  const graph = graphOf(repo);
  return parents.filter((parent) => !parents.some((other) => other !== parent && graph.isAncestor(parent, other)));
}

function draftFor(repo: GitRepo, options: CommitOptions, files: StateFiles, previous: Commit | undefined): Draft {
  const messageOf = (revision: ByteString): ByteString =>
    readCommit(repo.objects, resolveCommit(repo, revision)).message;
  const { message, reuseMessage, foldInto } = options;
  if (foldInto) {
    const target = messageOf(foldInto.revision);
    // An `amend!` commit carries the whole message that is to replace its target's.
    const replacement = target.startsWith("amend! ") ? splitMessage(target).body : target;
    const body = foldInto.kind === "amend" ? replacement : (message ?? "");
    return { text: `${foldInto.kind}! ${subjectOf(target)}\n\n${body}`, source: ["message"] };
  }
  if (message !== undefined) return { text: message, source: options.replay?.source ?? ["message"] };
  if (reuseMessage !== undefined) return { text: messageOf(reuseMessage), source: ["commit", reuseMessage] };
  if (options.amend && previous) return { text: previous.message, source: ["commit", "HEAD"] };
  const [squash, merge] = [files.get("SQUASH_MSG"), files.get("MERGE_MSG")];
  if (squash !== undefined || merge !== undefined)
    return { text: (squash ?? "") + (merge ?? ""), source: [squash === undefined ? "merge" : "squash"] };

  const path = options.template ?? repo.config.getPath("commit.template");
  if (path === undefined) return { text: "", source: [] };
  const text = readBytes(path.startsWith("/") ? path : `${repo.workTree}/${path}`);
  if (text === undefined) throw new ReelError("not-found", `could not read the commit template '${path}'`);
  return { text, source: ["template"] };
}

function authorFor(repo: GitRepo, original: Signature | undefined, { author, date }: CommitOptions): Signature {
  const { config, environment } = repo;
  const named = author === undefined ? undefined : findAuthor(repo, author);
  const variables = {
    ...environment.variables,
    ...(named && { GIT_AUTHOR_NAME: named.name, GIT_AUTHOR_EMAIL: named.email }),
  };
  const identity = original && !named ? original : identityFor("author", config, { ...environment, variables });
  if (date === undefined) return { ...identity, when: original?.when ?? identity.when };
  const when = parseDate(date, environment) ?? parseApproximateDate(date, now(environment), environment);
  if (!when) throw new ReelError("invalid-argument", `invalid date format: ${date}`);
  return { ...identity, when };
}

function findAuthor(repo: GitRepo, text: ByteString): Pick<Signature, "name" | "email"> {
  const [, name, email] = /^([^<]*)<([^>]*)>/.exec(text) ?? [];
  if (name !== undefined && email !== undefined) return { name, email };
  for (const { oid } of walk(graphOf(repo), { include: allTips(repo) })) {
    const { author } = readCommit(repo.objects, oid);
    if (lowerAscii(`${author.name} <${author.email}>`).includes(lowerAscii(text))) return author;
  }
  throw new ReelError("invalid-argument", `--author '${text}' is not 'Name <email>' and matches no existing author`);
}
