import type { ByteString } from "../../bytes.js";
import { inCommitEncoding } from "../../engine/api/commit-encoding.js";
import { outcomeOf } from "../../engine/api/convert.js";
import type { Notice } from "../../engine/api/notices.js";
import type { MergeOptions } from "../../engine/api/options.js";
import type { Outcome } from "../../engine/api/results.js";
import { merge as mergeHeads } from "../../engine/merge-commit/merge.js";
import type { MergeReport } from "../../engine/merge-commit/options.js";
import { flagsOf, messageFlag, type Spellings } from "../command-line.js";
import type { Scope } from "../legacy.js";

export const MERGE_SPELLINGS: Spellings<MergeOptions> = {
  message: messageFlag,
  fastForward: (policy) => [{ allow: "--ff", never: "--no-ff", only: "--ff-only" }[policy]],
  sign: "--gpg-sign",
  strategies: "--strategy",
  strategyOptions: "--strategy-option",
};

const LEVELS = { progress: "progress", line: "result", stashed: "result", note: "advice" } as const;

function noticeOf(report: MergeReport): Notice {
  return report.kind === "changes"
    ? { kind: "merged", from: report.from, to: report.to }
    : { kind: "message", level: LEVELS[report.kind], text: report.text };
}

export async function merge(
  scope: Scope,
  revisions: ByteString | readonly ByteString[] | undefined,
  options: MergeOptions,
): Promise<Outcome> {
  const { repo, invocation } = scope;
  const heads = [revisions ?? []].flat();
  const { kind } = await mergeHeads(
    repo,
    invocation(["merge", ...flagsOf(options, MERGE_SPELLINGS), ...heads], options),
    {
      ...options,
      heads,
      message: inCommitEncoding(scope, options.message),
      edit: options.terminal?.edit ?? false,
      onReport: (report) => options.onNotice?.(noticeOf(report)),
    },
  );
  return outcomeOf(
    repo,
    kind === "conflicted" ? "conflict" : kind === "up-to-date" || kind === "stopped" ? kind : "done",
  );
}
