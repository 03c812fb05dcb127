// The questions on one file. The prompts and keys are Git's.
import { type ByteString, lowerAscii, trim } from "../../bytes.js";
import type { Choices, Question, Selection } from "../../diff/patch/choices.js";
import { parseHunk } from "../../diff/patch/hunk.js";
import { hasCode } from "../../errors.js";
import { lineMatcher } from "../../git/text/posix-regex.js";
import type { Context } from "../command.js";
import { plural } from "../text/paths.js";
import { editHunkText } from "./edit-hunk.js";
import type { FileView } from "./file-view.js";
import type { Prompter } from "./prompter.js";

export interface Purpose {
  readonly verb: "Stage" | "Unstage" | "Discard" | "Apply" | "Stash";
  /** What follows the object, such as " from worktree". */
  readonly place: string;
  readonly isReverse: boolean;
  /** Whether a selection with an edited hunk can be used. */
  accepts(selection: Selection): boolean;
}

const MOVES = {
  k: { direction: -1, onlyOpen: true },
  K: { direction: -1, onlyOpen: false },
  j: { direction: 1, onlyOpen: true },
  J: { direction: 1, onlyOpen: false },
} as const;

const LISTED_AT_ONCE = 20;

function helpFor({ verb, place }: Purpose): Record<string, string> {
  const act = verb.toLowerCase();
  return {
    y: `${act} it${place}`,
    n: "leave it",
    q: "leave it and all that follow, and finish with what you have chosen",
    a: `${act} it and the rest of this file${place}`,
    d: "leave it and the rest of this file",
    k: "go back to the last hunk that has no answer",
    K: "go back one hunk",
    j: "go on to the next hunk that has no answer",
    J: "go on one hunk",
    g: "go to a hunk by its number",
    "/": "go to a hunk that matches a regular expression",
    s: "split it into smaller hunks",
    e: "rewrite it in the editor",
    "?": "show this list",
  };
}

export class Dialogue {
  readonly #choices: Choices;

  constructor(
    private readonly context: Context,
    private readonly prompter: Prompter,
    private readonly view: FileView,
    private readonly purpose: Purpose,
  ) {
    this.#choices = view.choices;
  }

  /** Returns false if the user wants to see no more files. */
  async run(): Promise<boolean> {
    const { context, prompter, view, purpose } = this;
    const choices = this.#choices;
    context.ui.write(view.header);
    for (let question = choices.current; question; question = choices.current) {
      const keys = this.#keysFor(question);
      const object = question.kind === "hunk" ? "this hunk" : question.kind;
      const prompt = `(${choices.place + 1}/${choices.questions.length}) ${purpose.verb} ${object}${purpose.place} [${keys}]? `;
      const answer = prompter.ask(view.show(question) + prompter.paint("prompt", prompt));
      if (answer === undefined) break;
      if (/^q/i.test(answer)) return false;
      if (answer !== "") await this.#obey(answer, question, keys);
    }
    return true;
  }

  #keysFor({ kind, hunk }: Question): string[] {
    const choices = this.#choices;
    const moves = Object.entries(MOVES).filter(
      ([, { direction, onlyOpen }]) => choices.neighbour(direction, onlyOpen) !== undefined,
    );
    return [
      ..."ynqad",
      ...moves.map(([key]) => key),
      ...(choices.questions.length > 1 ? "g/" : ""),
      ...(choices.pieces.length > 1 ? "s" : ""),
      ...(hunk && kind !== "deletion" ? "e" : ""),
      "?",
    ];
  }

  async #obey(answer: ByteString, question: Question, keys: readonly string[]): Promise<void> {
    const { ui } = this.context;
    const choices = this.#choices;
    const key = answer.charAt(0).replace(/[YNAD]/, lowerAscii);
    const help = helpFor(this.purpose);
    if (key === "?" || !(key in help)) {
      for (const known of keys) ui.line(this.prompter.paint("help", `${known} - ${help[known]}`));
    } else if (!keys.includes(key)) ui.note(`You cannot ${help[key]} here.`);
    else if (key === "y" || key === "n") choices.answer(key === "y");
    else if (key === "a" || key === "d") choices.answerRest(key === "a");
    else if (key === "g") this.#goTo(trim(answer.slice(1)));
    else if (key === "/") this.#search(answer.slice(1));
    else if (key === "e") await this.#edit(question);
    else if (key === "s") {
      ui.line(this.prompter.paint("header", `Split into ${choices.pieces.length} hunks.`));
      choices.split();
    } else {
      const { direction, onlyOpen } = MOVES[key as keyof typeof MOVES];
      choices.place = choices.neighbour(direction, onlyOpen) ?? choices.place;
    }
  }

  #goTo(given: ByteString): void {
    const { questions, place } = this.#choices;
    let listed = Math.max(place - LISTED_AT_ONCE / 2, questions[0]?.kind === "mode change" ? 1 : 0);
    let answer: ByteString | undefined = given;
    while (answer === "") {
      const page = questions.slice(listed, listed + LISTED_AT_ONCE);
      const list = page.map((question, at) => this.view.summarize(question, listed + at)).join("");
      listed += page.length;
      answer = this.prompter.ask(`${list}go to which hunk${listed < questions.length ? " (<ret> to see more)" : ""}? `);
    }
    if (answer === undefined) return;
    const number = /^\d+$/.test(trim(answer)) ? Number(answer) : 0;
    if (questions[number - 1]) this.#choices.place = number - 1;
    else this.context.ui.note(`There is no hunk '${answer}': this file has ${plural(questions.length, "hunk")}.`);
  }

  #search(given: ByteString): void {
    const { questions, place } = this.#choices;
    const pattern = given || this.prompter.ask("search for regex? ");
    if (!pattern) return;
    try {
      const matches = lineMatcher(pattern, "extended", false);
      const found = [...questions.slice(place), ...questions.slice(0, place)].find((question) =>
        matches(this.view.show(question, { isPlain: true })),
      );
      if (found) this.#choices.place = questions.indexOf(found);
      else this.context.ui.note(`No hunk of this file matches '${pattern}'.`);
    } catch (error) {
      this.#explain(error);
    }
  }

  async #edit(question: Question): Promise<void> {
    const { context, prompter, purpose } = this;
    let text = this.view.show(question, { isPlain: true });
    do {
      try {
        text = await editHunkText(context.repo, text, purpose.isReverse);
      } catch (error) {
        this.#explain(error);
        return;
      }
      if (trim(text) === "") return;
      const edited = parseHunk(text, question.hunk);
      if (edited?.lines.length === 0) return;
      if (edited && purpose.accepts(this.#choices.everythingWith(edited))) {
        this.#choices.answer(true, edited);
        return;
      }
    } while (prompter.confirm('Your edited hunk does not apply. Edit again (saying "no" discards!) [y/n]? '));
  }

  /** A bad pattern or a failed editor must not cost the answers so far. */
  #explain(error: unknown): void {
    if (!hasCode(error, "invalid-argument", "limit-exceeded", "hook-failed")) throw error;
    this.context.ui.note(`error: ${error.rawMessage}`);
  }
}
