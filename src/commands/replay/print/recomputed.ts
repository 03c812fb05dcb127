// What `replay --recompute` found.

import { type Finding, recompute } from "../../../audit/recompute/recompute.js";
import type { ByteString } from "../../../bytes.js";
import { blobSource } from "../../../engine/reading/diff.js";
import { hasCode } from "../../../errors.js";
import { treeChanges } from "../../../git/trees/changes.js";
import type { Context } from "../../../terminal/command.js";
import { patchStyle } from "../../../terminal/diff/options.js";
import { formatPatch } from "../../../terminal/patch/patch.js";

const MEANINGS: Readonly<Record<Finding["status"], string>> = {
  reproduced: "reproduced",
  automatic: "automatic",
  resolved: "with conflicts resolved",
  amended: "changed after a clean merge",
  unknown: "not recomputed",
  mismatch: "mismatched",
};

interface Recomputation {
  readonly counts: Record<Finding["status"], number>;
  /** Those that were not simply reproduced; gathered only for JSON. */
  readonly findings: (Finding & { readonly diff: ByteString | undefined })[];
}

/** Prints each finding as it comes, unless `isJson`. */
export async function showRecomputation(context: Context, isJson: boolean): Promise<Recomputation> {
  const { repo, ui } = context;
  const style = { ...patchStyle(context), ...(isJson && { colors: undefined }) };
  const blobs = blobSource(repo, undefined);
  const diffOf = (finding: Finding): ByteString | undefined => {
    if (!("tree" in finding)) return undefined;
    try {
      const changes = treeChanges(repo.objects, finding.automaticTree, finding.tree);
      return changes.map((change) => formatPatch(blobs, change, style)).join("");
    } catch (error) {
      if (hasCode(error, "missing-object")) return "(the content has been released)\n";
      throw error;
    }
  };
  const counts = { reproduced: 0, automatic: 0, resolved: 0, amended: 0, unknown: 0, mismatch: 0 };
  const findings: Recomputation["findings"] = [];
  for await (const finding of recompute(repo, ui.monitor)) {
    counts[finding.status]++;
    if (finding.status === "reproduced") continue;
    const diff = diffOf(finding);
    if (isJson) findings.push({ ...finding, diff });
    else ui.write(`${describe(finding)}\n${diff ?? ""}`);
  }
  const totals = Object.entries(MEANINGS).map(
    ([status, meaning]) => `${counts[status as Finding["status"]]} ${meaning}`,
  );
  if (!isJson) ui.line(`Recomputed: ${totals.join(", ")}.`);
  return { counts, findings };
}

function describe(finding: Finding): ByteString {
  const { id, commit, status, label, isObserved } = finding;
  const caveat = isObserved && status === "amended" ? ", or merged by git with other options" : "";
  const line = `${id}  ${commit?.slice(0, 7) ?? "merge  "}  ${MEANINGS[status]}${caveat}  (${label.replaceAll("\n", " ")})`;
  return "reason" in finding ? `${line}\n  ${finding.reason}` : line;
}
