// A sequence (a rebase, or a series of picks) is carried out in runs. A run is one transaction: it does lines in memory
// until the sequence ends or stops, or until an editor, a hook or an exec line needs the lock to be released.

import type { ByteString } from "../../bytes.js";
import { type ReelError, unlessFailing } from "../../errors.js";
import { isOid, type Oid } from "../../git/objects/object.js";
import { peelTowards } from "../../git/objects/tag.js";
import type { GitRepo } from "../../git/repository.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { tryResolveRevision } from "../../git/revisions/resolve.js";
import type { Invocation } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";
import type { MergeResult } from "../../merge/result.js";
import type { Notice } from "../api/notices.js";
import type { NoticeOptions } from "../api/options.js";
import { commentCharOf } from "../commit/message.js";
import type { StateFiles } from "../in-progress.js";
import type { Merger } from "../three-way/merger.js";
import { REBASE_DIRECTORY, rebaseFromFiles, rebaseToFiles } from "./files/rebase.js";
import { SERIES_DIRECTORY, seriesFromFiles, seriesToFiles } from "./files/series.js";
import type { Sequence } from "./state.js";
import type { TodoLine, TodoSyntax } from "./todo.js";

export type SequenceOutcome =
  | {
      readonly status: "finished";
      readonly branch?: ByteString | undefined;
      readonly updatedRefs?: readonly ByteString[];
      /** Those that `update-ref` lines named, and that were moved by someone else meanwhile. */
      readonly failedRefs?: readonly ByteString[];
    }
  | { readonly status: "up-to-date"; readonly branch: ByteString | undefined }
  /** The sequence was ended on request, or by a command that it ran. */
  | { readonly status: "ended" }
  /** It waits for the user, as the todo list asked or because it must. */
  | { readonly status: "stopped"; readonly reason: "edit" | "break" | "conflict" | "empty"; readonly line: TodoLine }
  /** It waits too, because of this error. */
  | { readonly status: "failed"; readonly error: ReelError };

/** Work that must happen outside the lock, such as an editor or an exec line. It returns how to go on. */
export interface UnlockedWork {
  readonly unlocked: () => Promise<RunStart>;
}

/** Undefined means "on to the next line". */
export type Next = SequenceOutcome | UnlockedWork | undefined;

/** What a run does before its lines. It may be called twice, as a transaction can be retried. */
export type RunStart = (run: Run) => Next | Promise<Next>;

/** What all the runs of one command share. */
export interface SequenceContext extends Pick<NoticeOptions, "onNotice" | "terminal"> {
  readonly repo: GitRepo;
  readonly invocation: Invocation;
  readonly kind: Sequence["kind"];
  readonly merger: Merger;
}

export function todoSyntax(repo: GitRepo): TodoSyntax {
  const resolve = (word: ByteString): Oid | undefined =>
    unlessFailing(["ambiguous-revision", "missing-object"], () => {
      const oid = isOid(word) ? word : tryResolveRevision(repo, word, "commit");
      const found = oid === undefined ? undefined : peelTowards(repo.objects, oid, "commit");
      return found?.type === "commit" ? found.oid : undefined;
    });
  return { commentChar: commentCharOf(repo), resolve };
}

export function readSequence(repo: GitRepo, files: StateFiles, kind: Sequence["kind"]): Sequence | undefined {
  return (kind === "rebase" ? rebaseFromFiles : seriesFromFiles)(files, todoSyntax(repo));
}

export class Run {
  readonly repo: GitRepo;
  /** Delivered once the transaction has been made. */
  readonly notices: Notice[] = [];
  /** Names the step that is being planned. */
  label: ByteString;
  /** Set for a lone pick, which has no files of its own and must leave those of a series alone. */
  isLonePick = false;
  #sequence: Sequence | undefined | "unread" = "unread";

  constructor(
    readonly context: SequenceContext,
    readonly tx: Transaction,
  ) {
    this.repo = context.repo;
    this.label = context.invocation.command;
  }

  /** Undefined before the sequence starts and after it ends. */
  get sequence(): Sequence | undefined {
    if (this.#sequence === "unread") this.#sequence = readSequence(this.repo, this.tx.state.files, this.context.kind);
    return this.#sequence;
  }

  set sequence(sequence: Sequence | undefined) {
    this.#sequence = sequence;
  }

  tellOfMerge({ messages, neededLimit }: MergeResult): void {
    for (const { text } of messages) this.notices.push({ kind: "message", level: "result", text });
    if (neededLimit) this.notices.push({ kind: "rename-limit", needed: neededLimit });
  }

  /** Writes Git's files from the state, and ends the step. */
  endStep(): void {
    const { tx, sequence } = this;
    const directory = this.context.kind === "rebase" ? REBASE_DIRECTORY : SERIES_DIRECTORY;
    if (sequence && !this.isLonePick) {
      const files =
        sequence.kind === "rebase" ? rebaseToFiles(sequence) : seriesToFiles(sequence, abbreviator(this.repo));
      for (const [name, content] of Object.entries(files)) tx.setStateFile(directory + name, content ?? null);
    } else if (!this.isLonePick) {
      for (const name of [...tx.state.files.keys()]) if (name.startsWith(directory)) tx.setStateFile(name, null);
    }
    tx.endStep(this.label);
  }

  /** The start of a reflog message: `rebase (pick)` and the like, or for a series just the command. */
  action(detail?: string): ByteString {
    const command = this.repo.environment.variables.GIT_REFLOG_ACTION ?? this.#commandName();
    return detail !== undefined && this.context.kind === "rebase" ? `${command} (${detail})` : command;
  }

  #commandName(): string {
    const { sequence } = this;
    if (sequence?.kind !== "picks") return "rebase";
    return sequence.current?.command === "revert" ? "revert" : "cherry-pick";
  }
}
