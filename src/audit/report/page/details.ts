// All about the selected operation or step.
import type { Excerpt, MoveKind, ReportOperation, ReportStep } from "../model.js";
import { type Child, counted, element, formatTime, span } from "./dom.js";
import { badgesOf, movesOf, nameOf, type Row, stepsOf, titleOf } from "./rows.js";

const MAX_STEPS = 10;

const ORIGINS: Readonly<Record<ReportOperation["origin"], string>> = {
  reel: "Run by reel",
  observed: "Observed: another program did this, and reel recorded it afterwards",
  baseline: "The state that the log starts from",
};

const WARNINGS: Readonly<Partial<Record<MoveKind, string>>> = {
  rewritten: "moved to a commit that does not descend from its old one.",
  deleted: "was deleted.",
  unknown: "moved, but the commits that would show whether history was rewritten are gone.",
};

export function listOf({ items, omitted }: Excerpt, label: string): Child {
  if (items.length === 0) return undefined;
  const rest = omitted > 0 && element("li", { class: "muted" }, `and ${omitted.toLocaleString("en")} more`);
  return element("ul", { class: "lines", "aria-label": label }, ...items.map((item) => element("li", {}, item)), rest);
}

function commandBox(command: string): HTMLElement {
  const code = element("code", {}, command);
  const button = element("button", { type: "button", "aria-label": `Copy ${command}` }, "Copy");
  const outcome = element("span", { class: "muted", "aria-live": "polite" });
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(command);
      outcome.textContent = "Copied";
    } catch {
      getSelection()?.selectAllChildren(code);
      outcome.textContent = "Selected: copy it by hand";
    }
  });
  return element("div", { class: "command" }, code, outcome, button);
}

/** A step that is shown alone has been named already. */
function stepSection(name: string | undefined, { label, events, paths, isPurged }: ReportStep): Child[] {
  return [
    name ? element("h3", {}, `Step ${name} `, span("muted", label)) : element("h3", {}, "Events and paths"),
    listOf(events, "Events"),
    listOf(paths, "Paths"),
    isPurged && element("p", { class: "muted" }, "Some paths cannot be listed: their content is gone."),
  ];
}

export function detailsOf(row: Row | undefined): HTMLElement {
  if (!row) return element("p", { class: "muted" }, "No operation to show.");
  const { operation } = row;
  const steps = stepsOf(row);
  const facts = Object.entries({
    Clone: operation.clone,
    Actor: `${operation.actor} <${operation.email}>`,
    Time: `${formatTime(operation.time)} UTC`,
    Origin: ORIGINS[operation.origin],
    "Forced after": operation.after,
  }).flatMap(([name, value]) => (value ? [element("dt", {}, name), element("dd", {}, value)] : []));
  const warnings = movesOf(row).flatMap(({ branch, kind }) => (WARNINGS[kind] ? `${branch} ${WARNINGS[kind]}` : []));
  const hidden = steps.length - MAX_STEPS;
  return element(
    "div",
    {},
    element(
      "h2",
      { class: "caption" },
      `${row.step === undefined ? "Operation" : "Step"} ${nameOf(row)}`,
      ...badgesOf(row),
    ),
    element("p", { class: "subject" }, titleOf(row)),
    element("dl", {}, ...facts),
    ...[...new Set(warnings)].map((warning) => element("p", { class: "warning" }, warning)),
    element("h3", {}, `To rewind ${operation.clone ?? "the repository"} to just after this`),
    commandBox(`reel rewind ${nameOf(row)}`),
    ...steps
      .slice(0, MAX_STEPS)
      .flatMap((step, at) => stepSection(row.step ? undefined : `${operation.id}.${at + 1}`, step)),
    hidden > 0 && element("p", { class: "muted" }, `Unfold the operation to see ${counted(hidden, "more step")}.`),
  );
}
