// `--patch`: takes the user through the changed files, then makes what was chosen.
import type { ByteString } from "../../bytes.js";
import { partsOf, type Selection } from "../../diff/patch/choices.js";
import { PartialChange, type PartialRequest, type Place } from "../../engine/checkout/partial-change.js";
import { EMPTY_TREE } from "../../git/objects/object.js";
import { resolveTree } from "../../git/revisions/resolve.js";
import type { Context } from "../command.js";
import { patchStyle } from "../diff/options.js";
import { driverFinder } from "../patch/drivers.js";
import type { PatchStyle } from "../patch/patch.js";
import { Dialogue, type Purpose } from "./dialogue.js";
import { FileView } from "./file-view.js";
import { Prompter } from "./prompter.js";

type Wording = Pick<Purpose, "verb" | "place">;

export function stageHunks(context: Context, paths: readonly ByteString[]): Promise<number> {
  return choose(
    context,
    { paths, tree: undefined, places: ["index"], direction: "forward" },
    { verb: "Stage", place: "" },
  );
}

interface HunkSource {
  readonly paths: readonly ByteString[];
  /** A revision. Without one, the files are restored from the index, and anything else from HEAD. */
  readonly source: ByteString | undefined;
  readonly places: readonly Place[];
  readonly isQuiet?: boolean | undefined;
}

export function restoreHunks(context: Context, { paths, source, places, isQuiet }: HunkSource): Promise<number> {
  const { repo } = context;
  const revision = source ?? (places.includes("index") ? "HEAD" : undefined);
  const isHead = revision === "HEAD" || revision === "@";
  const tree =
    isHead && !repo.refs.resolve("HEAD")
      ? EMPTY_TREE
      : revision === undefined
        ? undefined
        : resolveTree(repo, revision);
  const where = places.map((place) => (place === "files" ? "worktree" : place)).join(" and ");
  if (revision !== undefined && !isHead)
    return choose(
      context,
      { paths, tree, places, direction: "swapped" },
      { verb: "Apply", place: ` to ${where}` },
      isQuiet,
    );
  const wording: Wording =
    where === "index" ? { verb: "Unstage", place: "" } : { verb: "Discard", place: ` from ${where}` };
  return choose(context, { paths, tree, places, direction: "back" }, wording, isQuiet);
}

/** The hunks have to apply, so the settings for context, prefixes and textconv do not count. */
export function styleFor(context: Context, { direction }: PartialRequest): PatchStyle {
  return {
    ...patchStyle(context),
    context: 3,
    prefixes: direction === "swapped" ? ["b/", "a/"] : ["a/", "b/"],
    driverOf: driverFinder(context.repo, { textconv: false }),
  };
}

async function choose(context: Context, request: PartialRequest, wording: Wording, isQuiet = false): Promise<number> {
  const { repo, ui, invocation } = context;
  const partial = await PartialChange.find(repo, request);
  const [style, prompter] = [styleFor(context, request), new Prompter(context)];
  // All are read before the first question, while the files are still what was compared.
  const files = partial.changes.map((change) =>
    partsOf(change)
      .map((part) => new FileView(partial.blobs, part, style))
      .filter(({ isBinary }) => !isBinary),
  );
  for (const path of partial.unmerged) repo.environment.warn(`path '${path}' is unmerged`);
  if (!isQuiet && files.flat().length === 0) ui.note(files.length === 0 ? "No changes." : "Only binary files changed.");

  let [goesOn, isComplete] = [true, true];
  for (const parts of files) {
    const taken: Selection[] = [];
    const purpose: Purpose = {
      ...wording,
      isReverse: request.direction === "back",
      accepts: (selection) => partial.applies([...taken, selection], request.places.at(-1) ?? "index"),
    };
    for (const view of parts) {
      if (!goesOn) break;
      goesOn = await new Dialogue(context, prompter, view, purpose).run();
      taken.push(...[view.choices.taken ?? []].flat());
      if (taken.length > 0 && (!goesOn || view === parts.at(-1)) && !take(context, prompter, partial, taken))
        isComplete = false;
      ui.line();
    }
  }
  ui.flush();
  await partial.make(invocation);
  return isComplete ? 0 : 1;
}

/** Returns false if what was chosen for a file cannot be done. */
function take({ ui }: Context, prompter: Prompter, partial: PartialChange, taken: readonly Selection[]): boolean {
  const fitting = partial.places.filter((place) => partial.applies(taken, place));
  if (fitting.length < partial.places.length) {
    const path = taken[0]?.change.path;
    if (!fitting.includes("files")) {
      ui.note(`error: what you chose for '${path}' does not apply, so that is left as it is`);
      return false;
    }
    ui.note(`The hunks that you chose for '${path}' do not apply to the index.`);
    if (!prompter.confirm("Apply them to the worktree anyway? ")) return true;
  }
  for (const place of fitting) partial.take(taken, place);
  return true;
}
