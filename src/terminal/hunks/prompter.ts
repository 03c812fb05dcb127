// Questions on standard output, and answers from standard input, a line at a time.

import { type ByteString, lowerAscii } from "../../bytes.js";
import type { Context } from "../command.js";
import { inputLines } from "../terminal.js";
import { parseColor, RESET } from "../text/color-spec.js";

const COLORS = { prompt: "bold blue", header: "bold", help: "bold red" } as const;

export class Prompter {
  readonly #lines: Generator<ByteString, undefined>;
  readonly #isColored: boolean;

  constructor(private readonly context: Context) {
    this.#lines = inputLines(context.ui.terminal);
    this.#isColored = context.ui.wantsColor(context.repo, "interactive");
  }

  paint(slot: keyof typeof COLORS, text: ByteString): ByteString {
    if (!this.#isColored) return text;
    return parseColor(this.context.repo.config.get(`color.interactive.${slot}`) ?? COLORS[slot]) + text + RESET;
  }

  /** Undefined at the end of the input. */
  ask(question: ByteString): ByteString | undefined {
    this.context.ui.write(question);
    this.context.ui.flush();
    return this.#lines.next().value;
  }

  /** Asks until the answer is yes or no. The end of the input is no. */
  confirm(question: ByteString): boolean {
    for (;;) {
      const key = lowerAscii((this.ask(this.paint("prompt", question)) ?? "n").charAt(0));
      if (key === "y" || key === "n") return key === "y";
    }
  }
}
