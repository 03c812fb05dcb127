// Takes over the terminal, and gives it back as it was.
import { type ByteString, fromBuffer, toBuffer } from "../../../../bytes.js";
import type { Keyboard, Terminal } from "../../../../terminal/terminal.js";
import type { Size } from "./draw.js";
import { type Key, keysIn } from "./state.js";

/** The alternate screen, with no cursor and no wrapping of lines. */
const ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l";
const LEAVE = "\x1b[?7h\x1b[?25h\x1b[?1049l";
const ENDING: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGUSR2", "SIGALRM"];

export class Screen {
  #keys: Key[] = [];
  #wake = (): void => {};
  readonly #onResize = (): void => this.#wake();
  readonly #onData = (data: Buffer): void => {
    for (const key of keysIn(fromBuffer(data))) this.#keys.push(key);
    this.#wake();
  };
  readonly #onEnd = (): void => {
    this.#keys = ["quit"];
    this.#wake();
  };
  readonly #onSignal = (signal: NodeJS.Signals): void => {
    this.terminal.endBySignal?.(signal);
    this.#onEnd();
  };

  constructor(
    private readonly terminal: Terminal,
    private readonly keyboard: Keyboard,
  ) {}

  async during<T>(action: () => Promise<T>): Promise<T> {
    const { keyboard, terminal } = this;
    for (const signal of ENDING) process.on(signal, this.#onSignal);
    process.on("SIGWINCH", this.#onResize);
    keyboard.on("data", this.#onData).on("end", this.#onEnd).on("error", this.#onEnd);
    try {
      keyboard.setRawMode(true);
      terminal.stdout.write(toBuffer(ENTER));
      return await action();
    } finally {
      keyboard.setRawMode(false);
      keyboard.off("data", this.#onData).pause();
      process.off("SIGWINCH", this.#onResize);
      for (const signal of ENDING) process.off(signal, this.#onSignal);
      terminal.stdout.write(toBuffer(LEAVE));
    }
  }

  get size(): Size {
    return { columns: this.terminal.stdout.columns || 80, rows: this.terminal.stdout.rows || 24 };
  }

  get isQuitting(): boolean {
    return this.#keys.includes("quit");
  }

  show(lines: readonly ByteString[]): void {
    this.terminal.stdout.write(toBuffer(lines.map((line, row) => `\x1b[${row + 1};1H\x1b[2K${line}`).join("")));
  }

  /** Waits for a key, or for a change of size. */
  async wait(): Promise<void> {
    if (this.#keys.length > 0) return;
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
    });
  }

  /** The oldest key that has not been taken yet. */
  take(): Key | undefined {
    return this.#keys.shift();
  }
}
