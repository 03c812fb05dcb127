// The operations as an ARIA tree, newest first. Only the rows in view, and the selected one, are in the document.
import type { ReportOperation, ReportSeal } from "../model.js";
import { counted, element, formatTime, span } from "./dom.js";
import { Lanes } from "./lanes.js";
import { badgesOf, nameOf, type Row, titleOf } from "./rows.js";

/** As in style.css. */
const ROW_HEIGHT = 28;
const SPARE_ROWS = 8;

export class Timeline {
  readonly heading = element("div", { class: "heading", "aria-hidden": true });
  readonly tree = element("div", {
    class: "tree",
    role: "tree",
    tabindex: 0,
    "aria-label": "Operations, newest first",
  });
  readonly #canvas = element("div", { class: "canvas", role: "none" });
  readonly #unfolded = new Set<ReportOperation>();
  #shown: readonly ReportOperation[] = [];
  /** `place` counts from 1 among a row's siblings. */
  #rows: (Row & { readonly place: number })[] = [];
  #lanes = new Lanes([], []);
  #selected = 0;

  constructor(
    private readonly all: readonly ReportOperation[],
    private readonly seals: readonly ReportSeal[],
    private readonly onSelect: (row: Row | undefined) => void,
  ) {
    this.tree.append(this.#canvas);
    this.tree.addEventListener("scroll", () => this.#draw());
    this.tree.addEventListener("keydown", (event) => {
      if (!event.altKey && !event.ctrlKey && !event.metaKey && this.#press(event.key)) event.preventDefault();
    });
    this.#canvas.addEventListener("click", ({ target }) => {
      const line = target instanceof Element ? target.closest<HTMLElement>(".row") : null;
      if (!line || !(target instanceof Element)) return;
      this.#select(Number(line.dataset.index));
      if (target.closest(".fold")) this.#toggle();
    });
    new ResizeObserver(() => this.#draw()).observe(this.tree);
  }

  /** Keeps the selection, if it is among `operations`. */
  show(operations: readonly ReportOperation[]): void {
    const selected = this.#rows[this.#selected];
    this.#shown = operations.toReversed();
    this.#lanes = new Lanes(this.all, operations);
    const titles = [span("id", "No."), span("title", "Operation"), span("actor", "Actor"), span("time", "Time (UTC)")];
    this.heading.replaceChildren(this.#lanes.heading(), ...titles);
    this.#layOut();
    this.#select(this.#rows.findIndex((row) => row.operation === selected?.operation && row.step === selected.step));
  }

  #layOut(): void {
    this.#rows = this.#shown.flatMap((operation, at) => {
      const steps = this.#unfolded.has(operation) ? operation.steps : [];
      const stepRows = steps.map((_, index) => ({ operation, step: steps.length - index, place: index + 1 }));
      return [{ operation, place: at + 1 }, ...stepRows];
    });
    this.#canvas.style.height = `${this.#rows.length * ROW_HEIGHT}px`;
  }

  /** Returns whether the key means anything here. */
  #press(key: string): boolean {
    const [at, row] = [this.#selected, this.#rows[this.#selected]];
    if (!row) return false;
    const page = Math.max(1, Math.floor(this.tree.clientHeight / ROW_HEIGHT) - 1);
    const isOpen = row.step === undefined && this.#unfolded.has(row.operation);
    const targets: Record<string, number | undefined> = {
      ArrowDown: at + 1,
      ArrowUp: at - 1,
      PageDown: at + page,
      PageUp: at - page,
      Home: 0,
      End: Infinity,
      ArrowRight: isOpen ? at + 1 : undefined,
      ArrowLeft: row.step === undefined ? undefined : at - row.place,
    };
    const target = targets[key];
    if (target !== undefined) this.#select(target);
    else if (["Enter", " ", isOpen ? "ArrowLeft" : "ArrowRight"].includes(key)) this.#toggle();
    else return false;
    return true;
  }

  #toggle(): void {
    const row = this.#rows[this.#selected];
    if (!row || !isFoldable(row)) return;
    if (!this.#unfolded.delete(row.operation)) this.#unfolded.add(row.operation);
    this.#layOut();
    this.#select(this.#selected);
  }

  #select(index: number): void {
    const { tree } = this;
    this.#selected = Math.max(0, Math.min(index, this.#rows.length - 1));
    const top = this.#selected * ROW_HEIGHT;
    tree.scrollTop = Math.min(top, Math.max(tree.scrollTop, top + ROW_HEIGHT - tree.clientHeight));
    this.#draw();
    this.onSelect(this.#rows[this.#selected]);
  }

  #draw(): void {
    const first = Math.max(0, Math.floor(this.tree.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const length = Math.ceil(this.tree.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS;
    const indexes = new Set([this.#selected, ...Array.from({ length }, (_, offset) => first + offset)]);
    this.#canvas.replaceChildren(...[...indexes].sort((a, b) => a - b).flatMap((index) => this.#line(index) ?? []));
    if (this.#rows.length > 0) this.tree.setAttribute("aria-activedescendant", `row-${this.#selected}`);
    else this.tree.removeAttribute("aria-activedescendant");
  }

  #line(index: number): HTMLElement | undefined {
    const row = this.#rows[index];
    if (!row) return undefined;
    const { operation } = row;
    const isWhole = row.step === undefined;
    const isSealed = this.seals.some((seal) => seal.operation === operation.id && seal.clone === operation.clone);
    const line = element(
      "div",
      {
        id: `row-${index}`,
        class: "row",
        role: "treeitem",
        "data-index": index,
        "aria-level": isWhole ? 1 : 2,
        "aria-posinset": row.place,
        "aria-setsize": isWhole ? this.#shown.length : operation.steps.length,
        "aria-selected": index === this.#selected,
        "aria-expanded": isFoldable(row) ? this.#unfolded.has(operation) : undefined,
      },
      this.#lanes.cells(row),
      span("id", nameOf(row)),
      span(
        "title",
        span("text", titleOf(row)),
        isFoldable(row) && span("fold", counted(operation.steps.length, "step")),
        ...badgesOf(row),
        isWhole && isSealed && span("badge", "sealed"),
      ),
      span("actor", isWhole && [operation.clone, operation.actor].filter(Boolean).join(": ")),
      span("time", isWhole && formatTime(operation.time)),
    );
    line.style.top = `${index * ROW_HEIGHT}px`;
    return line;
  }
}

function isFoldable({ operation, step }: Row): boolean {
  return step === undefined && operation.steps.length > 1;
}
