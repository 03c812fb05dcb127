// A lane for each branch: a line while the branch exists, and a mark where it moves.
import type { ReportOperation } from "../model.js";
import { element, span, visible } from "./dom.js";
import { branchesOf, isRewrite, movesOf, type Row } from "./rows.js";

const MAX_LANES = 8;

export class Lanes {
  /** For each operation, the branches with a lane that exist before it and after it. */
  readonly #existing = new Map<ReportOperation, readonly [before: Set<string>, after: Set<string>]>();
  readonly #names: string[];
  readonly #hasOthers: boolean;

  /** The busiest branches in `shown` get a lane, and the rest share one. */
  constructor(all: readonly ReportOperation[], shown: readonly ReportOperation[]) {
    const activity = new Map<string, number>();
    for (const branch of shown.flatMap(branchesOf)) activity.set(branch, (activity.get(branch) ?? 0) + 1);
    const busiest = [...activity].sort((a, b) => b[1] - a[1]).slice(0, MAX_LANES);
    const chosen = new Set(busiest.map(([name]) => name));
    this.#names = [...activity.keys()].filter((name) => chosen.has(name));
    this.#hasOthers = activity.size > chosen.size;

    const byClone = new Map<string | undefined, Set<string>>();
    for (const operation of all) {
      const before = byClone.get(operation.clone) ?? new Set<string>();
      let after = before;
      for (const { branch, kind } of movesOf({ operation })) {
        if (!chosen.has(branch) || after.has(branch) === (kind !== "deleted")) continue;
        after = new Set(after);
        if (!after.delete(branch)) after.add(branch);
      }
      byClone.set(operation.clone, after);
      this.#existing.set(operation, [before, after]);
    }
  }

  heading(): HTMLElement {
    const names = this.#hasOthers ? [...this.#names, "(others)"] : this.#names;
    const label = (name: string, at: number): HTMLElement =>
      span(`lane lane-${at}`, element("span", { class: "lane-name", title: visible(name) }, name));
    return span("lanes", ...names.map(label));
  }

  cells(row: Row): HTMLElement {
    const [before, after] = this.#existing.get(row.operation) ?? [];
    const cells = this.#names.map((name, at) => {
      // The newest is at the top, and an operation's steps lie below it.
      const above = (row.step === undefined ? after : before)?.has(name) ? " above" : "";
      const below = before?.has(name) ? " below" : "";
      return span(
        `lane lane-${at}${above}${below}`,
        markOf(row, (branch) => branch === name),
      );
    });
    const isOther = (branch: string): boolean => !this.#names.includes(branch);
    if (this.#hasOthers) cells.push(span("lane", markOf(row, isOther)));
    return element("span", { class: "lanes", "aria-hidden": true }, ...cells);
  }
}

function markOf(row: Row, isInLane: (branch: string) => boolean): HTMLElement | undefined {
  const moves = movesOf(row).filter(({ branch }) => isInLane(branch));
  const move = moves.find(isRewrite) ?? moves[0];
  if (move) return span(`mark ${row.operation.reversal === undefined ? move.kind : "restored"}`);
  return branchesOf(row.operation).some(isInLane) ? span("mark touched") : undefined;
}

export function legend(): HTMLElement[] {
  const meanings = { advanced: "moved", created: "created", rewritten: "rewritten", deleted: "deleted" };
  return Object.entries({ ...meanings, restored: "undone", touched: "worked on" }).map(([kind, meaning]) =>
    span("key", span(`mark ${kind}`), meaning),
  );
}
