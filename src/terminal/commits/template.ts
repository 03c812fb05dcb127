// Compiles a `--format` string: see PRETTY FORMATS in git-log(1).
import type { ByteString } from "../../bytes.js";
import type { LogEntry } from "../../engine/reading/log/log.js";
import { ReelError, unsupported } from "../../errors.js";
import { parseColor, RESET } from "../text/color-spec.js";
import { displayWidth, elide, wrap } from "../text/columns.js";
import { commitField, type Field } from "./fields.js";
import type { CommitStyle } from "./style.js";

/** One commit's text so far. */
interface Draft {
  text: ByteString;
  isAutoColored: boolean;
  /** Where the text that the last `%w` covers begins. */
  wrapStart: number;
}

type Instruction = (draft: Draft, entry: LogEntry) => void;
/** Fits a value into its columns, given the text before it. */
type Fit = (value: ByteString, before: ByteString) => ByteString;

const PLACEHOLDER =
  /%(?:%|([-+ ]?)(x[0-9a-fA-F]{2}|C(?:red|green|blue|reset)|(?:C|w|[<>]{1,2}\|?)?\([^)]*\)|[acgG][^%]|[A-Za-z]))/g;
const PADDING = /^(<|>|><)(\|?)\((\d+)(?:, *(trunc|ltrunc|mtrunc))?\)$/;
const NOT_BUILT = /^(?:G[G?SKFPT]|S|\((?:trailers|describe|decorate).*|>>.*|[<>]+\|\(-.*)$/s;
const MAX_COLUMNS = 16_384;

export function compileTemplate(
  template: ByteString,
  style: CommitStyle,
  dateMode: ByteString,
): (entry: LogEntry) => ByteString {
  const instructions = new TemplateCompiler(style, dateMode).compile(template);
  return (entry) => {
    const draft = { text: "", isAutoColored: false, wrapStart: 0 };
    for (const instruction of instructions) instruction(draft, entry);
    return draft.text;
  };
}

class TemplateCompiler {
  private readonly instructions: Instruction[] = [];
  /** Waits for the next placeholder that is not a colour. */
  private fit: Fit | undefined;
  private wrapping: readonly number[] = [];

  constructor(
    private readonly style: CommitStyle,
    private readonly dateMode: ByteString,
  ) {}

  compile(template: ByteString): Instruction[] {
    let copied = 0;
    for (const { 0: whole, 1: sign = "", 2: code, index } of template.matchAll(PLACEHOLDER)) {
      this.addText(template.slice(copied, index));
      copied = index + whole.length;
      if (code === undefined) this.addText("%");
      else if (!this.addPlaceholder(sign, code)) this.addText(whole);
    }
    this.addText(template.slice(copied));
    this.changeWrapping([]);
    return this.instructions;
  }

  private addText(text: ByteString): void {
    if (text === "") return;
    this.instructions.push((draft) => {
      draft.text += text;
    });
  }

  /** False if Git knows no such placeholder, and so prints it as it stands. */
  private addPlaceholder(sign: string, code: ByteString): boolean {
    if (NOT_BUILT.test(code)) throw unsupported(`the format placeholder %${code}`, "Use git log for this.");
    const padding = PADDING.exec(code);
    if (padding) this.fit = fitter(padding);
    else if (/^w\((?:\d*,){0,2}\d*\)$/.test(code)) this.changeWrapping(code.slice(2, -1).split(",").map(columnCount));
    else if (/^C./.test(code)) this.addColor(code.slice(1).replace(/^\((.*)\)$/s, "$1"));
    else {
      const field = constantField(code) ?? commitField(code, this.style, this.dateMode);
      if (!field) return false;
      this.addField(sign, field);
    }
    return true;
  }

  private addField(sign: string, field: Field): void {
    const { fit } = this;
    this.fit = undefined;
    const lead = sign === "+" ? "\n" : sign === " " ? " " : "";
    this.instructions.push((draft, entry) => {
      const plain = field(entry, draft.isAutoColored);
      const value = fit ? fit(plain, draft.text) : plain;
      if (value !== "") draft.text += lead + value;
      else if (sign === "-") draft.text = draft.text.replace(/\n+$/, "");
    });
  }

  private addColor(spec: ByteString): void {
    const { color } = this.style.options;
    if (!color && !spec.startsWith("always,")) return;
    const isAuto = spec === "auto";
    const sequence = isAuto ? RESET : parseColor(spec.replace(/^(?:auto|always),/, ""));
    this.instructions.push((draft) => {
      if (!isAuto || draft.text !== "") draft.text += sequence;
      draft.isAutoColored = isAuto;
    });
  }

  private changeWrapping(next: readonly number[]): void {
    const [width = 0, firstIndent = 0, indent = 0] = this.wrapping;
    if (this.wrapping.length + next.length === 0) return;
    this.wrapping = next;
    this.instructions.push((draft) => {
      draft.text =
        draft.text.slice(0, draft.wrapStart) + wrap(draft.text.slice(draft.wrapStart), width, firstIndent, indent);
      draft.wrapStart = draft.text.length;
    });
  }
}

function constantField(code: string): Field | undefined {
  if (code === "n") return () => "\n";
  return /^x..$/.test(code) ? () => String.fromCharCode(Number.parseInt(code.slice(1), 16)) : undefined;
}

function columnCount(digits: string): number {
  if (Number(digits) > MAX_COLUMNS)
    throw new ReelError("limit-exceeded", `a format may use at most ${MAX_COLUMNS} columns`);
  return Number(digits);
}

function fitter([, alignment, untilColumn, digits = "", truncation]: RegExpExecArray): Fit {
  const columns = columnCount(digits);
  return (value, before) => {
    const room = columns - (untilColumn ? displayWidth(before.slice(before.lastIndexOf("\n") + 1)) : 0);
    const spare = room - displayWidth(value);
    if (spare >= 0) {
      const left = alignment === "<" ? 0 : alignment === ">" ? spare : spare >> 1;
      return " ".repeat(left) + value + " ".repeat(spare - left);
    }
    if (!truncation) return value;
    return elide(value, truncation === "ltrunc" ? 0 : truncation === "mtrunc" ? (room >> 1) - 1 : room - 2, 2 - spare);
  };
}
