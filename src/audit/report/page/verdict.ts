// The result of verification, at the top of the page.
import type { CloneVerdict, Report } from "../model.js";
import { listOf } from "./details.js";
import { type Child, counted, element, span } from "./dom.js";

function folded(summary: string, content: Child): HTMLElement {
  return element("details", {}, element("summary", {}, summary), content);
}

function clonesOf(clones: readonly CloneVerdict[]): Child {
  const items = clones.map(({ id, name, faults, notes, last, unsealed }) =>
    [
      `${name} (${id}): ${faults.length === 0 ? "sound" : "FAILED"}`,
      ...faults,
      last ? `hash at ${last.position} ${last.hash}` : "no record passed",
      `${counted(unsealed, "record")} without a good seal`,
      ...notes,
    ].join("; "),
  );
  const failed = clones.filter(({ faults }) => faults.length > 0).length;
  const summary = `${counted(clones.length, "clone")} checked, ${failed === 0 ? "none" : failed} failed.`;
  return folded(summary, listOf({ items, omitted: 0 }, "Clones"));
}

function sealsOf({ verification: { seals, fault, clones }, operations }: Report): Child {
  if (seals.length === 0) {
    return fault === null && element("p", {}, "No seals: the chain alone cannot expose a rewrite of the whole log.");
  }
  const trusted = seals.findLast(({ isTrusted }) => isTrusted);
  const later = operations.filter(({ id, clone }) => clone === trusted?.clone && id > (trusted?.operation ?? 0));
  const reach = trusted
    ? `an allowed signer vouches for the log up to operation ${trusted.operation}, with ${counted(later.length, "operation")} since`
    : "none is known to be by an allowed signer";
  const list = listOf({ items: seals.map(({ text }) => text), omitted: 0 }, "Seals");
  return folded(`${counted(seals.length, "seal")}${clones ? "" : `: ${reach}`}.`, list);
}

export function verdictOf(report: Report): HTMLElement {
  const { fault, isComplete, last, unrecorded, clones } = report.verification;
  const steps = report.operations.reduce((sum, operation) => sum + operation.steps.length, 0);
  const extent = `${counted(report.operations.length, "operation")}, ${counted(steps, "step")}`;
  const unseen = unrecorded.items.length + unrecorded.omitted;
  const caution = last
    ? `This report ends at step ${last.position} (${extent}). Whatever follows is left out, and seals were not checked.`
    : "No record passed the checks.";
  return element(
    "section",
    { class: `verdict ${fault === null ? "sound" : "damaged"}`, "aria-label": "Verification" },
    element(
      "h2",
      {},
      fault === null ? (clones ? "Every clone's log is sound" : "The log is sound") : "Verification failed",
    ),
    fault === null
      ? element("p", {}, `${extent}, checked from the first record.`)
      : element("p", { role: "alert" }, fault),
    !isComplete && element("p", {}, caution),
    clones
      ? clonesOf(clones)
      : last !== null && element("p", {}, span("muted", `Hash at ${last.position} `), element("code", {}, last.hash)),
    sealsOf(report),
    unseen > 0 &&
      folded(`${counted(unseen, "change")} on disk that the log has not seen`, listOf(unrecorded, "Changes")),
  );
}
