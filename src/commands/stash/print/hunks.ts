// `stash --patch`: the chosen hunks go into a stash, and come out of the files. The index stays as it is.
import type { ByteString } from "../../../bytes.js";
import { contentOf } from "../../../diff/line-counts.js";
import { partsOf, type Selection } from "../../../diff/patch/choices.js";
import { applySelections, type Patched } from "../../../diff/patch/versions.js";
import type { StashOptions } from "../../../engine/api/options.js";
import { PartialChange, type PartialRequest } from "../../../engine/checkout/partial-change.js";
import { commitStash } from "../../../engine/stash/create.js";
import { stashError, storeStash } from "../../../engine/stash/list.js";
import { treeOfCommit } from "../../../git/objects/commit.js";
import type { RepoPath } from "../../../git/paths.js";
import { editTree, type TreeEdit } from "../../../git/trees/edit.js";
import type { Context } from "../../../terminal/command.js";
import { styleFor } from "../../../terminal/hunks/choose.js";
import { Dialogue, type Purpose } from "../../../terminal/hunks/dialogue.js";
import { FileView } from "../../../terminal/hunks/file-view.js";
import { Prompter } from "../../../terminal/hunks/prompter.js";

/** Returns the stash's message, or undefined if there was nothing to offer. */
export async function stashHunks(context: Context, options: StashOptions): Promise<ByteString | undefined> {
  const { repo, ui, invocation } = context;
  if (options.untracked || options.staged || options.keepIndex === false)
    throw stashError(
      "invalid-argument",
      "Can't use --patch with --include-untracked, --all, --staged or --no-keep-index",
    );
  const head = repo.refs.resolve("HEAD");
  if (head === undefined) throw stashError("not-found", "You do not have the initial commit yet");
  const tree = treeOfCommit(repo.objects, head);
  const request: PartialRequest = { paths: options.paths ?? [], tree, places: ["files"], direction: "back" };
  const partial = await PartialChange.find(repo, request);
  if (partial.unmerged.length > 0)
    throw stashError("unmerged", "Cannot save the current index state: it has conflicts");
  if (partial.changes.length === 0) return undefined;

  const chosen = await ask(context, request, partial);
  if (chosen.size === 0) throw stashError("nothing-to-do", "No changes selected");
  ui.flush();
  let message: ByteString | undefined;
  await partial.make(invocation, (tx) => {
    if (tx.head !== head)
      throw stashError("overlap", "HEAD moved while the hunks were being chosen", "Nothing was changed.");
    const edits = [...chosen].map(([path, result]): TreeEdit => {
      if (result?.data) repo.objects.write("blob", result.data);
      return [path, result && { mode: result.mode, oid: result.oid }];
    });
    const stash = commitStash(tx, { files: editTree(repo.objects, tree, edits) }, options.message);
    storeStash(tx, stash.oid, stash.message);
    message = stash.message;
  });
  return message;
}

/** Returns the files as the stash is to hold them. `partial` is told what to take out of the work tree. */
async function ask(
  context: Context,
  request: PartialRequest,
  partial: PartialChange,
): Promise<Map<RepoPath, Patched | null>> {
  const [style, prompter] = [styleFor(context, request), new Prompter(context)];
  // All are read before the first question, while the files are still what was compared.
  const files = partial.changes.map((change) => ({
    change,
    views: partsOf(change)
      .map((part) => new FileView(partial.blobs, part, style))
      .filter(({ isBinary }) => !isBinary),
  }));
  const chosen = new Map<RepoPath, Patched | null>();
  const read = (path: RepoPath, version: Patched | null): Buffer => {
    const data = version?.data ?? contentOf(partial.blobs, path, version);
    if (!data) throw stashError("not-found", `could not read '${path}' from HEAD`, "Nothing was changed.");
    return data;
  };
  let goesOn = true;
  for (const {
    change: { path, before },
    views,
  } of files) {
    const taken: Selection[] = [];
    const stashed = (selections: readonly Selection[]): Patched | null | undefined =>
      partial.applies(selections, "files")
        ? applySelections(before, selections, false, (version) => read(path, version))
        : undefined;
    const purpose: Purpose = {
      verb: "Stash",
      place: "",
      isReverse: false,
      accepts: (selection) => stashed([...taken, selection]) !== undefined,
    };
    for (const view of views) {
      if (!goesOn) break;
      goesOn = await new Dialogue(context, prompter, view, purpose).run();
      taken.push(...[view.choices.taken ?? []].flat());
      context.ui.line();
    }
    if (taken.length === 0) continue;
    const result = stashed(taken);
    if (result === undefined)
      throw stashError("local-changes", `what you chose for '${path}' does not apply`, "Nothing was changed.");
    chosen.set(path, result);
    partial.take(taken, "files");
  }
  return chosen;
}
