// What a line of the timeline stands for, and how it is marked.
import type { BranchMove, ReportOperation, ReportStep } from "../model.js";
import { span } from "./dom.js";

export interface Row {
  readonly operation: ReportOperation;
  /** Counts from 1. Absent for the operation as a whole. */
  readonly step?: number;
}

export function nameOf({ operation, step }: Row): string {
  return step === undefined ? `${operation.id}` : `${operation.id}.${step}`;
}

export function stepsOf({ operation, step }: Row): readonly ReportStep[] {
  return step === undefined ? operation.steps : operation.steps.slice(step - 1, step);
}

export function titleOf({ operation, step }: Row): string {
  return step === undefined ? operation.title : (operation.steps[step - 1]?.label ?? "");
}

export function movesOf(row: Row): BranchMove[] {
  return stepsOf(row).flatMap(({ moves }) => moves);
}

export function pushesOf(row: Row): NonNullable<ReportStep["pushes"]> {
  return stepsOf(row).flatMap(({ pushes }) => pushes ?? []);
}

export function isRewrite({ kind }: BranchMove): boolean {
  return kind === "rewritten" || kind === "deleted";
}

/** The branches that an operation moved or pushed, or else the one on which it happened. */
export function branchesOf(operation: ReportOperation): string[] {
  const moved = [...movesOf({ operation }), ...pushesOf({ operation })].map(({ branch }) => branch);
  return moved.length > 0 || operation.branch === null ? moved : [operation.branch];
}

export function badgesOf(row: Row): HTMLElement[] {
  const { operation, step } = row;
  const kinds = new Set(movesOf(row).map(({ kind }) => kind));
  const pushes = pushesOf(row);
  const isForced = pushes.some((push) => push.isForced);
  const badges: [applies: boolean, style: string, text: string][] = [
    [isForced, "rewrite", operation.after ? `forced push after ${operation.after}` : "forced push"],
    [!isForced && pushes.length > 0, "", "push"],
    [!isForced && kinds.has("rewritten"), "rewrite", "rewrite"],
    [kinds.has("deleted"), "rewrite", "deletion"],
    [kinds.has("unknown"), "rewrite", "ancestry unknown"],
    [step === undefined && operation.reversal !== undefined, "undo", operation.reversal ?? ""],
    [step === undefined && operation.origin === "observed", "observed", "observed"],
  ];
  return badges.filter(([applies]) => applies).map(([, style, text]) => span(`badge ${style}`, text));
}
