// Prints what a merge, pick, rebase, fetch or push tells on the way, as Git does.

import type { ByteString } from "../../bytes.js";
import { isRefused } from "../../engine/api/convert.js";
import type { Notice } from "../../engine/api/notices.js";
import type { NoticeOptions } from "../../engine/api/options.js";
import { AUTOSTASH_NOTES } from "../../engine/merge-commit/autostash.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import type { Arguments } from "../../spec/parse.js";
import type { Context } from "../command.js";
import { commitLine, summarizeCommit } from "../commits/summary.js";
import { renameLimitWarning } from "../diff/changes.js";
import { describeTreeChanges } from "../diff/stat.js";
import { describePreview } from "../status/preview.js";
import { formatFetch, formatPush, formatPushForScripts } from "./transfers.js";

export interface Style {
  readonly isQuiet?: boolean | undefined;
  readonly isVerbose?: boolean | undefined;
  /** Whether a finished merge lists the files that it changed. */
  readonly showsStat?: () => boolean;
  readonly isPorcelain?: boolean | undefined;
  readonly edit?: boolean | undefined;
  readonly editsTodo?: boolean | undefined;
}

export function loudnessOf<Name extends string>(args: Arguments<Name | "quiet" | "verbose">): Style {
  const last = args.last("quiet", "verbose");
  return { isQuiet: last === "quiet", isVerbose: last === "verbose" };
}

export function remoteMessages({ ui }: Pick<Context, "ui">): (text: ByteString) => void {
  return (text) => {
    const line = `remote: ${text.replace(/[\r\n]+$/, "")}`;
    if (text.endsWith("\r")) ui.transientNote(line);
    else ui.note(line);
  };
}

/** What is printed even under --quiet. */
function isEssential(notice: Notice, { isPorcelain }: Style): boolean {
  if (notice.kind === "message") return notice.level !== "progress";
  if (notice.kind === "pushed") return isPorcelain || notice.refs.some(isRefused);
  return ["rename-limit", "committed", "dropped", "autostash", "fetched"].includes(notice.kind);
}

async function print(context: Context, notice: Notice, style: Style): Promise<void> {
  const { repo, ui } = context;
  const { isQuiet, isVerbose = false } = style;
  switch (notice.kind) {
    case "message":
      return notice.level === "advice" ? ui.note(notice.text) : ui.line(notice.text);
    case "merged":
      return ui.write(
        style.showsStat?.() ? await describeTreeChanges(context, notice.from, notice.to, { summary: true }) : "",
      );
    case "rename-limit":
      return repo.environment.warn(renameLimitWarning(notice.needed, "merge.renameLimit"));
    case "committed":
      return ui.write(await summarizeCommit(repo, notice.commit, { showsDate: notice.hasEarlierDate }));
    case "dropped":
      return ui.note(`dropping ${commitLine(repo, notice.commit)} -- patch contents already upstream`);
    case "executing":
      return ui.note(`Executing: ${notice.command}`);
    case "autostash":
      return notice.state === "created"
        ? ui.line(`Created autostash: ${abbreviator(repo)(notice.stash)}`)
        : ui.note(AUTOSTASH_NOTES[notice.state === "stored" ? "shelved" : "applied"]);
    case "rebased":
      ui.note(`Successfully rebased and updated ${notice.ref ?? "detached HEAD"}.`);
      if (notice.updatedRefs.length > 0)
        ui.note(`Updated the following refs with --update-refs:\n\t${notice.updatedRefs.join("\n\t")}`);
      return;
    case "up-to-date":
      return ui.line(notice.branch ? `Current branch ${notice.branch} is up to date.` : "HEAD is up to date.");
    case "fetching":
      return ui.line(`Fetching ${notice.remote}`);
    case "fetched":
      for (const line of formatFetch(
        repo,
        notice.url,
        isQuiet ? notice.refs.filter(isRefused) : notice.refs,
        isVerbose,
      ))
        ui.note(line);
      return;
    case "pushed":
      if (style.isPorcelain) for (const line of formatPushForScripts(repo, notice.url, notice.refs)) ui.line(line);
      else for (const line of formatPush(repo, notice.url, notice.refs, isVerbose)) ui.note(line);
      return;
    case "tracking":
      return ui.line(`branch '${notice.branch}' set up to track '${notice.upstream}'.`);
  }
}

export function narrate(context: Context, style: Style = {}): Required<Pick<NoticeOptions, "onNotice" | "terminal">> {
  const { edit, editsTodo, isQuiet } = style;
  return {
    async onNotice(notice) {
      if (!isQuiet || isEssential(notice, style)) await print(context, notice, style);
      // What comes next may be another program's output.
      context.ui.flush();
    },
    terminal: {
      edit,
      editsTodo,
      isQuiet,
      describe: (preview) => describePreview(context, preview, "editor"),
      onRemoteText: remoteMessages(context),
    },
  };
}
