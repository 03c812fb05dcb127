// Draws the margin of `log --graph`, row by row, as Git does.
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { parseColor, RESET } from "../text/color-spec.js";
import { displayWidth } from "../text/columns.js";
import { GraphLayout, type Lane, NO_LANE } from "./graph-layout.js";

type RowKind = "plain" | "gap" | "widening" | "commit" | "fan" | "narrowing";

const HUES = ["red", "green", "yellow", "blue", "magenta", "cyan"];

export function graphPalette({ config, environment }: GitRepo): string[] {
  const names = config.get("log.graphColors")?.split(",") ?? [...HUES, ...HUES.map((hue) => `bold ${hue}`)];
  return names.flatMap((name) => {
    try {
      return [parseColor(name)];
    } catch (error) {
      if (!(error instanceof ReelError)) throw error;
      environment.warn(`ignored invalid color '${name}' in log.graphColors`);
      return [];
    }
  });
}

export class Graph {
  #layout = new GraphLayout([], "", [], () => "");
  #previous = this.#layout;
  #next: RowKind = "plain";
  #last: RowKind = "plain";
  #targets: number[] = [];
  /** Where the lines ran in the latest narrowing row. */
  #narrowed: number[] = [];
  #mark = "";
  #widened = 0;
  #colorCount = -1;

  /** An empty palette draws without colour. */
  constructor(private readonly palette: readonly string[]) {}

  get width(): number {
    return this.#layout.width;
  }

  /** Moves on to a commit, given those of its parents that the log shows. */
  advance(oid: Oid, parents: readonly Oid[], mark: string): void {
    this.#mark = mark;
    this.#previous = this.#layout;
    this.#layout = new GraphLayout(this.#previous.below, oid, parents, (isFresh) => {
      if (isFresh) this.#colorCount++;
      return this.palette[this.#colorCount % this.palette.length] ?? "";
    });
    this.#targets = this.#layout.targets;
    this.#widened = 0;
    this.#next = this.#next === "plain" ? this.#approach() : "gap";
  }

  /** Puts a commit's text beside its rows, and draws those that are left when the text ends. */
  beside(text: ByteString): ByteString {
    let output = "";
    while (this.#next !== "commit" && this.#next !== "plain") output += `${this.#row()}\n`;
    output += this.#row() + text.replace(/\n(?!$)/g, () => `\n${this.#row()}`);
    const isEnded = text.endsWith("\n");
    while (this.#next !== "plain") output += isEnded ? `${this.#row()}\n` : `\n${this.#row()}`;
    return output;
  }

  /** The margin of a line that is not part of a commit's text. */
  margin(): ByteString {
    if (this.#next !== "commit") return this.#row();
    const { above, oid, parents } = this.#layout;
    this.#last = "plain";
    const gap = (lane: Lane): number => (lane.oid === oid && parents.length > 2 ? 2 * (parents.length - 2) : 1);
    return this.#pad(above.map((lane) => paint(lane, "|") + " ".repeat(gap(lane))).join(""));
  }

  #pad(row: ByteString): ByteString {
    return row + " ".repeat(Math.max(0, this.width - displayWidth(row)));
  }

  #approach(): RowKind {
    const { place, above, dashed } = this.#layout;
    return place < above.length - 1 && this.#widened < 2 * dashed ? "widening" : "commit";
  }

  #row(): ByteString {
    const kind = this.#next;
    if (kind === "plain") return this.#pad(this.#layout.below.map((lane) => `${paint(lane, "|")} `).join(""));
    let row = "...";
    if (kind === "widening") row = this.#wideningRow();
    else if (kind === "commit") row = this.#commitRow();
    else if (kind === "fan") row = this.#fanRow();
    else if (kind === "narrowing") row = this.#narrowingRow();
    const isSettled = this.#targets.every((target, at) => target === NO_LANE || target === at >> 1);
    if (kind === "gap" || kind === "widening") this.#next = this.#approach();
    else if (kind === "commit" && this.#layout.parents.length > 1) this.#next = "fan";
    else this.#next = isSettled ? "plain" : "narrowing";
    this.#last = kind;
    return this.#pad(row);
  }

  #wideningRow(): ByteString {
    const { above, place } = this.#layout;
    const step = this.#widened++;
    const slants = (at: number): boolean => step > 0 || (this.#last === "fan" && this.#previous.place < at);
    const cells = above.map((lane, at) =>
      at === place ? paint(lane, "|") + " ".repeat(step) : paint(lane, at > place && slants(at) ? "\\" : "|"),
    );
    return `${cells.join(" ")} `;
  }

  #commitRow(): ByteString {
    const { above, below, passing, place, push, dashed } = this.#layout;
    const stroke = (at: number): string => {
      if (at > place && push > 1) return "\\";
      if (at > place && push === 1)
        return this.#last === "fan" && this.#previous.push > 0 && this.#previous.place < at ? "\\" : "|";
      const keepsSlanting = this.#narrowed[2 * at + 1] === at && (this.#targets[2 * at] ?? NO_LANE) < at;
      return this.#last === "narrowing" && keepsSlanting ? "/" : "|";
    };
    let node = this.#mark;
    for (let dash = 0; dash < dashed; dash++) {
      const lane = below[this.#targets[2 * (place + dash + 2)] ?? NO_LANE];
      node += paint(lane, "-") + paint(lane, dash === dashed - 1 ? "." : "-");
    }
    return passing.map((_, at) => `${at === place ? node : paint(above[at], stroke(at))} `).join("");
  }

  #fanRow(): ByteString {
    const { above, below, passing, parents, place, push, leansLeft } = this.#layout;
    const firstParent = above.findIndex((lane) => lane.oid === parents[0]);
    const fan = parents.map((parent, at) => {
      const stroke = "/|"[leansLeft ? at : at + 1] ?? "\\";
      const isSpaced = stroke === "\\" && (push > 0 || at < parents.length - 1);
      return (
        paint(
          below.find((lane) => lane.oid === parent),
          stroke,
        ) + (isSpaced ? " " : "")
      );
    });
    const cells = passing.map((_, at) => {
      if (at === place) return fan.join("") + (push === 0 ? " " : "");
      if (at > place) return `${paint(above[at], push > 0 ? "\\" : "|")} `;
      if (leansLeft && at === place - 1) return paint(above[at], "|");
      return paint(above[at], "|") + (firstParent >= 0 && firstParent < at ? paint(above[firstParent], "_") : " ");
    });
    return cells.join("");
  }

  /** Each line moves one column left, but one of them may run level across several. */
  #narrowingRow(): ByteString {
    const targets = this.#targets.map(() => NO_LANE);
    let level: { column: number; target: number } | undefined;
    for (const [at, target] of this.#targets.entries()) {
      if (target === NO_LANE) continue;
      if (2 * target === at) targets[at] = target;
      else if (targets[at - 1] !== target) {
        const isFree = targets[at - 1] === NO_LANE;
        targets[isFree ? at - 1 : at - 2] = target;
        if (level) continue;
        level = { column: isFree ? at : at - 1, target };
        for (let column = 2 * target + 3; column < at - 2; column += 2) targets[column] = target;
      }
    }
    this.#narrowed = [...targets];
    if (targets.at(-1) === NO_LANE) targets.pop();
    this.#targets = targets;
    let isLevelDrawn = false;
    const cells = targets.map((target, at) => {
      const lane = this.#layout.below[target];
      if (!lane) return " ";
      if (2 * target === at) return paint(lane, "|");
      const isLevel = target === level?.target && at !== level.column - 1;
      // Only the left end of a level run goes on into the next row.
      if (isLevel ? at !== 2 * target + 3 : isLevelDrawn && at < (level?.column ?? 0)) targets[at] = NO_LANE;
      isLevelDrawn ||= isLevel;
      return paint(lane, isLevel ? "_" : "/");
    });
    return cells.join("");
  }
}

function paint(lane: Lane | undefined, stroke: string): ByteString {
  return lane?.color ? lane.color + stroke + RESET : stroke;
}
