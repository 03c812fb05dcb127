// The questions that one file's patch raises, and the answers so far.

import type { PathChange } from "../../git/trees/changes.js";
import { isSameKind } from "../../git/trees/tree.js";
import { type PatchHunk, splitHunk } from "./hunk.js";

export interface Question {
  readonly kind: "hunk" | "mode change" | "addition" | "deletion";
  /** A change of mode has none, nor has a file that is empty or binary. */
  readonly hunk: PatchHunk | undefined;
  isTaken?: boolean;
}

/** The part of a change that was taken. */
export interface Selection {
  readonly change: PathChange;
  readonly takesMode: boolean;
  readonly hunks: readonly PatchHunk[];
}

/** A file that became a link, or the like, is offered as a deletion and an addition. */
export function partsOf(change: PathChange): PathChange[] {
  const { path, before, after } = change;
  if (!before || !after || isSameKind(before.mode, after.mode)) return [change];
  return [
    { path, before, after: null },
    { path, before: null, after },
  ];
}

export class Choices {
  readonly questions: Question[];
  /** The place of the question that is being asked. */
  place = 0;

  constructor(
    readonly change: PathChange,
    hunks: readonly PatchHunk[],
  ) {
    const { before, after } = change;
    if (!before || !after) this.questions = [{ kind: after ? "addition" : "deletion", hunk: hunks[0] }];
    else this.questions = hunks.map((hunk) => ({ kind: "hunk", hunk }));
    if (before && after && before.mode !== after.mode) this.questions.unshift({ kind: "mode change", hunk: undefined });
  }

  /** Undefined once every question has an answer. */
  get current(): Question | undefined {
    return this.questions.some(({ isTaken }) => isTaken === undefined) ? this.questions[this.place] : undefined;
  }

  /** The nearest place before or after the current one; with `onlyOpen`, the nearest that has no answer. */
  neighbour(direction: 1 | -1, onlyOpen: boolean): number | undefined {
    for (let place = this.place + direction; this.questions[place]; place += direction)
      if (!onlyOpen || this.questions[place]?.isTaken === undefined) return place;
    return undefined;
  }

  /** Answers the current question, if need be with an edited hunk, and goes on. */
  answer(isTaken: boolean, edited?: PatchHunk): void {
    const question = this.questions[this.place];
    if (question) this.questions[this.place] = { kind: question.kind, hunk: edited ?? question.hunk, isTaken };
    this.place = this.neighbour(1, true) ?? 0;
  }

  /** Answers the open questions from the current one on. */
  answerRest(isTaken: boolean): void {
    for (const question of this.questions.slice(this.place)) question.isTaken ??= isTaken;
    this.place = 0;
  }

  /** What the current hunk would be split into. */
  get pieces(): PatchHunk[] {
    const question = this.questions[this.place];
    return question?.kind === "hunk" && question.hunk ? splitHunk(question.hunk) : [];
  }

  split(): void {
    this.questions.splice(this.place, 1, ...this.pieces.map((hunk): Question => ({ kind: "hunk", hunk })));
  }

  /** Undefined if nothing was taken. */
  get taken(): Selection | undefined {
    const taken = this.questions.filter(({ isTaken }) => isTaken);
    const takesMode = taken.some(({ kind }) => kind === "mode change");
    const hunks = taken.flatMap(({ hunk }) => hunk ?? []);
    return taken.length > 0 ? { change: this.change, takesMode, hunks } : undefined;
  }

  /** Every hunk, with `edited` for the current one. If that applies, so will whatever is taken in the end. */
  everythingWith(edited: PatchHunk): Selection {
    const hunks = this.questions.flatMap(({ hunk }, place) => (place === this.place ? edited : (hunk ?? [])));
    return { change: this.change, takesMode: false, hunks };
  }
}
