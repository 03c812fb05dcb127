// The editor's texts and the output of a commit, for `commit` and `merge --continue`.

import type { NoticeOptions } from "../../engine/api/options.js";
import type { AtTerminal } from "../../engine/api/scope.js";
import type { UntrackedMode } from "../arguments/untracked.js";
import type { Context } from "../command.js";
import { summarizeCommit } from "../commits/summary.js";
import { describePreview } from "../status/preview.js";

interface CommitStyle extends Pick<AtTerminal, "trailers" | "template" | "showsStatus"> {
  readonly untracked?: UntrackedMode | undefined;
  readonly edit?: boolean | undefined;
  readonly amend?: boolean | undefined;
  readonly quiet?: boolean | undefined;
  readonly verbose?: boolean | undefined;
}

export function narrateCommit(
  context: Context,
  { edit, amend, quiet, verbose, untracked, ...forMessage }: CommitStyle = {},
): NoticeOptions {
  const { repo, ui } = context;
  return {
    async onNotice(notice) {
      if (notice.kind === "message") ui.note(notice.text);
      if (notice.kind === "committed" && !quiet)
        ui.write(await summarizeCommit(repo, notice.commit, { showsDate: notice.hasEarlierDate, marksRoot: !amend }));
    },
    terminal: {
      ...forMessage,
      edit,
      describe: (preview) => describePreview(context, preview, "editor", amend, untracked),
      showPatch:
        (verbose ?? repo.config.getBoolean("commit.verbose"))
          ? async (from, to) => (await import("../patch/plain.js")).plainPatch(context, from, to)
          : undefined,
      async onNothingToCommit(preview) {
        ui.write(await describePreview(context, preview, "commit", amend, untracked));
        if (amend)
          ui.note(
            "hint: Amending would leave the commit empty. Pass --allow-empty, or drop it with 'reel reset HEAD^'.",
          );
      },
    },
  };
}
