import { type ByteString, toBuffer } from "../bytes.js";
import { parseBoolean } from "../git/config/config.js";
import type { GitRepo } from "../git/repository.js";
import type { Monitor, Progress } from "../progress.js";
import { usageError } from "../spec/parse.js";
import { type Pager, startPager } from "./pager.js";
import { defuse, OWN_ESCAPE, type Terminal } from "./terminal.js";

const COLORS = {
  bold: "1",
  dim: "2",
  red: "31",
  green: "32",
  yellow: "33",
  blue: "34",
  magenta: "35",
  cyan: "36",
} as const;

export type Color = keyof typeof COLORS;
export type Paint = (color: Color, text: ByteString) => ByteString;

export const PLAIN: Paint = (_color, text) => text;
const COLORED: Paint = (color, text) => `${OWN_ESCAPE}[${COLORS[color]}m${text}${OWN_ESCAPE}[m`;

const BUFFER_SIZE = 1 << 16;
const PROGRESS_DELAY_MS = 1000;
const PROGRESS_INTERVAL_MS = 100;

/** A command's output: buffered, paged and coloured on a terminal, plain in a pipe. */
export class Ui {
  mayPage = true;
  /** Set by `--progress` or `--no-progress`. Otherwise progress shows on a terminal only. */
  wantsProgress: boolean | undefined;
  #buffer = "";
  #pager: Pager | undefined;
  #showsProgress = false;
  #startedAt = Date.now();
  #nextProgressAt = 0;

  constructor(readonly terminal: Terminal) {}

  get isTerminal(): boolean {
    return this.terminal.stdout.isTerminal;
  }

  /** Writes to standard output. */
  write(text: ByteString): void {
    this.#buffer += text;
    if (this.#buffer.length >= BUFFER_SIZE) this.flush();
  }

  line(text: ByteString = ""): void {
    this.write(`${text}\n`);
  }

  /** Writes output of any length, making more only as fast as it is read. */
  async stream(pieces: Iterable<ByteString> | AsyncIterable<ByteString>): Promise<void> {
    if (Symbol.asyncIterator in pieces) {
      for await (const piece of pieces) if (this.#writeAndMustWait(piece)) await this.#pager?.drain();
    } else {
      for (const piece of pieces) if (this.#writeAndMustWait(piece)) await this.#pager?.drain();
    }
  }

  #writeAndMustWait(piece: ByteString): boolean {
    this.write(piece);
    if (this.isTerminal) this.flush();
    return this.#pager !== undefined;
  }

  /** Writes a line to standard error. */
  note(text: ByteString): void {
    this.flush();
    this.#clearProgress();
    const { stderr } = this.terminal;
    stderr.write(toBuffer(`${stderr.isTerminal ? defuse(text) : text}\n`));
  }

  flush(): void {
    if (this.#buffer === "") return;
    const data = toBuffer(this.isTerminal ? defuse(this.#buffer) : this.#buffer);
    this.#buffer = "";
    this.#clearProgress();
    (this.#pager ?? this.terminal.stdout).write(data);
  }

  /** Sends what follows through the user's pager, on a terminal. */
  async page(repo: GitRepo, command: string): Promise<void> {
    if (!this.mayPage || !this.isTerminal || this.#pager) return;
    this.flush();
    this.#clearProgress();
    this.#pager = await startPager(repo, command);
  }

  /** Whether to use colour, by a `--color` value if there is one, else `color.<area>`, `color.ui` and NO_COLOR. */
  wantsColor({ config, environment }: GitRepo, area: string, flag?: ByteString | boolean): boolean {
    if (typeof flag === "boolean") return flag;
    if (flag !== undefined && !["always", "never", "auto"].includes(flag)) {
      throw usageError(`option 'color' expects "always", "auto", or "never"`);
    }
    const setting = flag ?? config.get(`color.${area}`) ?? config.get("color.ui") ?? "auto";
    if (setting === "always") return true;
    if (setting === "never" || parseBoolean(setting) === false) return false;
    return this.isTerminal && environment.variables.TERM !== "dumb" && !environment.variables.NO_COLOR;
  }

  painter(repo: GitRepo, area: string, flag?: ByteString | boolean): Paint {
    return this.wantsColor(repo, area, flag) ? COLORED : PLAIN;
  }

  /** Shows the progress of work that has lasted over a second, or at once if it was asked for. */
  get monitor(): Monitor {
    return this.#reportsProgress ? { onProgress: (progress) => this.#showProgress(progress) } : {};
  }

  get #reportsProgress(): boolean {
    return this.wantsProgress ?? this.terminal.stderr.isTerminal;
  }

  #showProgress({ phase, done, total }: Progress): void {
    const now = Date.now();
    const isTooEarly = !this.wantsProgress && now < this.#startedAt + PROGRESS_DELAY_MS;
    if (isTooEarly || now < this.#nextProgressAt || this.#pager) return;
    this.#nextProgressAt = now + PROGRESS_INTERVAL_MS;
    const count = total ? `${Math.floor((100 * done) / total)}% (${done}/${total})` : done;
    this.transientNote(`${phase}: ${count}`);
  }

  /** Shows a line that the next one replaces, where progress is shown. */
  transientNote(text: ByteString): void {
    if (!this.#reportsProgress) return;
    const { stderr } = this.terminal;
    stderr.write(toBuffer(stderr.isTerminal ? `\r${defuse(text)}\x1b[K` : `${text}\r`));
    this.#showsProgress = true;
  }

  #clearProgress(): void {
    const { stderr } = this.terminal;
    if (this.#showsProgress) stderr.write(toBuffer(stderr.isTerminal ? "\r\x1b[K" : "\n"));
    this.#showsProgress = false;
  }

  async close(): Promise<void> {
    try {
      this.flush();
      this.#clearProgress();
    } finally {
      await this.#pager?.close();
    }
  }
}
