// The script of the report's page. It runs in the reader's browser.
import type { Report, ReportOperation } from "../model.js";
import { detailsOf } from "./details.js";
import { counted, element, formatTime, span, visible } from "./dom.js";
import { filterForm } from "./filters.js";
import { legend } from "./lanes.js";
import { Timeline } from "./timeline.js";
import { verdictOf } from "./verdict.js";

const report: Report = JSON.parse(document.getElementById("report")?.textContent ?? "");
const { repository, operations, verification } = report;

const details = element("aside", { "aria-label": "Details", tabindex: 0 });
const status = element("span", { role: "status" });
const timeline = new Timeline(operations, verification.seals, (row) => {
  details.replaceChildren(detailsOf(row));
  details.scrollTop = 0;
});

function show(matching: readonly ReportOperation[]): void {
  timeline.show(matching);
  status.textContent = `${matching.length.toLocaleString("en")} of ${counted(operations.length, "operation")}`;
}

const form = filterForm(operations, show);
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.target instanceof HTMLInputElement) || event.target.type !== "search") return;
  event.preventDefault();
  timeline.tree.focus();
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement)
    return;
  event.preventDefault();
  form.querySelector("input")?.focus();
});

document.title = `${verification.fault === null ? "" : "FAILED: "}Audit report for ${visible(repository)}`;
document.body.append(
  element(
    "header",
    {},
    element("h1", {}, repository, span("muted", " audit report")),
    span("muted", `Written by reel on ${formatTime(report.time)} UTC`),
    verdictOf(report),
  ),
  form,
  element("main", {}, element("div", { class: "timeline" }, timeline.heading, timeline.tree), details),
  element("footer", {}, status, ...legend(), span("keys", "↑ ↓ move · → ← unfold, fold · / search · Tab details")),
);
show(operations);
