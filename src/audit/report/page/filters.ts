// The form that narrows the timeline.
import type { ReportOperation } from "../model.js";
import { element } from "./dom.js";
import { branchesOf, isRewrite, movesOf, pushesOf } from "./rows.js";

type Test = (operation: ReportOperation) => boolean;

interface Filter {
  readonly label: string;
  readonly control: HTMLInputElement | HTMLSelectElement;
  readonly testFor: (value: string) => Test;
}

const KINDS: Readonly<Record<string, Test>> = {
  "History rewrites": (operation) => movesOf({ operation }).some(isRewrite),
  "Forced pushes": (operation) => pushesOf({ operation }).some(({ isForced }) => isForced),
  Undos: ({ reversal }) => reversal !== undefined,
  Observed: ({ origin }) => origin === "observed",
  "Run by reel": ({ origin }) => origin === "reel",
};

function menu(choices: readonly string[]): HTMLSelectElement {
  const select = element("select", {}, element("option", { value: "" }, "All"));
  for (const value of choices) select.append(element("option", { value }, value));
  return select;
}

function actorOf({ actor, email }: ReportOperation): string {
  return `${actor} <${email}>`;
}

function textOf(operation: ReportOperation): string {
  const steps = operation.steps.flatMap(({ label, events, paths }) => [label, ...events.items, ...paths.items]);
  return [operation.title, actorOf(operation), ...steps].join("\n").toLowerCase();
}

/** A step whose paths are not all listed may have touched any, and an audit must not hide it. */
function mayTouch({ steps }: ReportOperation, path: string): boolean {
  return steps.some(
    ({ paths, isPurged }) => isPurged || paths.omitted > 0 || paths.items.some((item) => item.includes(path, 2)),
  );
}

function filtersFor(operations: readonly ReportOperation[]): Filter[] {
  const distinct = (valuesOf: (operation: ReportOperation) => string[]): string[] =>
    [...new Set(operations.flatMap(valuesOf))].sort();
  const choice = (label: string, valuesOf: (operation: ReportOperation) => string[]): Filter => ({
    label,
    control: menu(distinct(valuesOf)),
    testFor: (value) => (operation) => valuesOf(operation).includes(value),
  });
  const input = (label: string, type: string, testFor: Filter["testFor"], placeholder?: string): Filter => ({
    label,
    control: element("input", { type, placeholder, spellcheck: false }),
    testFor,
  });
  const minuteOf = (value: string): number => Date.parse(`${value}Z`);
  const hasClones = operations.some(({ clone }) => clone !== undefined);
  return [
    input("Text", "search", (text) => (op) => textOf(op).includes(text.toLowerCase()), "any words"),
    ...(hasClones ? [choice("Clone", ({ clone }) => (clone === undefined ? [] : [clone]))] : []),
    choice("Branch", branchesOf),
    choice("Actor", (operation) => [actorOf(operation)]),
    input("Path", "search", (path) => (operation) => mayTouch(operation, path), "part of a path"),
    {
      label: "Kind",
      control: menu([...Object.keys(KINDS), ...distinct(({ command }) => [command])]),
      testFor: (kind) => (Object.hasOwn(KINDS, kind) && KINDS[kind]) || (({ command }) => command === kind),
    },
    input("From (UTC)", "datetime-local", (from) => (operation) => operation.time >= minuteOf(from)),
    input("To (UTC)", "datetime-local", (to) => (operation) => operation.time < minuteOf(to) + 60_000),
  ];
}

export function filterForm(
  operations: readonly ReportOperation[],
  onChange: (matching: readonly ReportOperation[]) => void,
): HTMLFormElement {
  const filters = filtersFor(operations);
  const fields = filters.map(({ label, control }, at) => {
    control.id = `filter-${at}`;
    return element("div", { class: control.type }, element("label", { for: control.id }, label), control);
  });
  const clear = element("button", { type: "reset" }, "Clear");
  const form = element("form", { role: "search", "aria-label": "Filters", autocomplete: "off" }, ...fields, clear);
  form.addEventListener("input", () => {
    const tests = filters.flatMap(({ control: { value }, testFor }) => (value === "" ? [] : [testFor(value)]));
    onChange(operations.filter((operation) => tests.every((test) => test(operation))));
  });
  form.addEventListener("reset", () => onChange(operations));
  form.addEventListener("submit", (event) => event.preventDefault());
  return form;
}
