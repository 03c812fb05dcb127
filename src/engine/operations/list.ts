// Listing the operations: which of them match, and which have been undone.

import { type ByteString, splitLines, toText } from "../../bytes.js";
import { unlessFailing } from "../../errors.js";
import type { GitRepo } from "../../git/repository.js";
import type { PathFilter } from "../../git/trees/changes.js";
import { type History, withHistory } from "../../history/history.js";
import { Redaction } from "../../history/keep/expiry.js";
import type { Event } from "../../history/log/events.js";
import {
  comparePositions,
  formatPosition,
  type Operation,
  type Position,
  type StepRecord,
} from "../../history/log/records.js";
import { isBookkeeping } from "../../history/state/audit-refs.js";
import { STASH_LIST, STASH_REF } from "../../history/state/state-files.js";
import { contentChanges, otherPaths, unlessPurged } from "./content.js";
import { readLabel, type Target } from "./labels.js";
import { pushesOf } from "./pushes.js";

const PAGE_SIZE = 500;
const REF_PREFIXES = ["", "refs/", "refs/heads/", "refs/tags/", "refs/remotes/"];
/** How far a clock may have been set back without `since` missing an operation. */
const CLOCK_SLACK_MS = 24 * 60 * 60 * 1000;

/** An operation must pass every test that is given, and a test with several values for any one of them. */
export interface OperationFilter {
  /** Full or short names. A name also stands for the refs below it. */
  readonly refs?: readonly ByteString[];
  readonly paths?: PathFilter | undefined;
  /** Parts of a name or address, in any case. */
  readonly actors?: readonly ByteString[];
  readonly since?: Date | undefined;
  readonly until?: Date | undefined;
  /** The most matches to give. */
  readonly limit?: number | undefined;
}

export interface ListedOperation {
  readonly operation: Operation;
  /** Set if later operations that still stand have taken back some or all of its steps. */
  readonly undone: "whole" | "part" | undefined;
  /** For an undo, redo or rewind: the operation or step that it undid, redid or went to. */
  readonly target: { readonly name: string; readonly operation: Operation } | undefined;
  /** Set in a list of several clones. */
  readonly clone?: { readonly id: string; readonly name: ByteString; readonly isOwn: boolean };
  /** There, for a forced push: the operation that had rewritten the branch. */
  readonly rewrite?: Operation | undefined;
}

/** Tells which operations have been undone. Visit them newest first: an undo that was itself taken back has no effect. */
class UndoneSteps {
  /** Operations and steps, as `12` and `12.3`. */
  readonly #names = new Set<string>();
  #rewoundTo: Position | undefined;

  visit({ id, steps, cursor, continues }: Operation): ListedOperation["undone"] {
    if (steps.every(isBookkeeping)) return undefined;
    const isNamed = this.#names.delete(String(id));
    const isRewound = (step: Position): boolean =>
      this.#rewoundTo !== undefined && comparePositions(step, this.#rewoundTo) > 0;
    const count = steps.filter((step) => this.#names.delete(formatPosition(step)) || isNamed || isRewound(step)).length;
    if (isNamed) for (let earlier = continues ?? id; earlier < id; earlier++) this.#names.add(String(earlier));
    const meaning = cursor && count === 0 ? readLabel(steps[0]?.label) : undefined;
    if (meaning?.kind === "rewind")
      this.#rewoundTo = { operation: meaning.target.operation, step: meaning.target.step ?? Infinity };
    else if (meaning?.kind === "undo" || meaning?.kind === "redo") this.#names.add(meaning.target.name);
    return count === 0 ? undefined : count === steps.length ? "whole" : "part";
  }
}

function aimOf({ cursor, steps }: Operation): Target | undefined {
  const meaning = cursor && readLabel(steps[0]?.label);
  if (meaning?.kind === "redo") return meaning.restored ?? meaning.target;
  return meaning && "target" in meaning ? meaning.target : undefined;
}

async function targetOf({ log }: History, reversal: Operation): Promise<ListedOperation["target"]> {
  const aim = aimOf(reversal);
  const operation = aim && (await log.operation(aim.operation));
  return aim && operation && { name: aim.name, operation };
}

function refsIn(event: Event): ByteString[] {
  if (event.type === "HeadSwitched")
    return ["HEAD", ...(event.to?.startsWith("ref: ") ? [event.to.slice("ref: ".length)] : [])];
  if (event.type === "StateFileChanged" && event.name === STASH_LIST) return [STASH_REF];
  // A rebase moves its branch only at the end, but belongs to it from the start.
  if (event.type === "StateFileChanged" && event.name.endsWith("/head-name")) return splitLines(event.to ?? "");
  if (event.type === "Pushed") return event.updates.map(({ ref }) => ref);
  return "ref" in event ? [event.ref] : [];
}

function matcher(
  repo: GitRepo,
  { refs = [], actors = [], paths, since, until }: OperationFilter,
): (operation: Operation) => boolean {
  const stems = refs.flatMap((name) => REF_PREFIXES.map((prefix) => `${prefix}${name.replace(/\/\*?$/, "")}/`));
  const isWanted = (ref: ByteString): boolean => stems.some((stem) => `${ref}/`.startsWith(stem));
  const folded = (text: ByteString): string => toText(text).toLowerCase();
  const namesRef = (step: StepRecord): boolean =>
    [...step.events, ...pushesOf(repo, step)].flatMap(refsIn).some(isWanted);
  const touches = (step: StepRecord, filter: PathFilter): boolean =>
    step.events.some(
      (event) =>
        otherPaths(event).some((path) => filter.matches(path)) ||
        unlessPurged(() => contentChanges(repo, step, event, filter))?.length,
    );
  return ({ time, actor, steps }) => {
    if ((since && time < since.getTime()) || (until && time > until.getTime())) return false;
    if (actors.length > 0 && !actors.some((part) => folded(`${actor.name} <${actor.email}>`).includes(folded(part))))
      return false;
    if (refs.length > 0 && !steps.some(namesRef)) return false;
    return !paths || steps.some((step) => touches(step, paths));
  };
}

/** Another clone's record can give any object's id as a tree's, and must not stop the list by that. */
export function unlessMisnamed<T>(read: () => T): T | undefined {
  return unlessFailing(["corrupt-object"], read);
}

/** An entry for each of a whole log's operations, oldest first: undefined if it does not match. `limit` is not applied. */
export function listAmong(
  repo: GitRepo,
  operations: readonly Operation[],
  filter: OperationFilter,
): (ListedOperation | undefined)[] {
  const [matches, undoneSteps, redaction] = [matcher(repo, filter), new UndoneSteps(), Redaction.of(repo)];
  const newestFirst = operations.toReversed().map((operation) => {
    const undone = undoneSteps.visit(operation);
    if (unlessMisnamed(() => matches({ ...operation, steps: redaction.steps(operation.steps) })) === false)
      return undefined;
    const aim = aimOf(operation);
    const aimedAt = aim && operations[aim.operation - 1];
    return { operation, undone, target: aim && aimedAt && { name: aim.name, operation: aimedAt } };
  });
  return newestFirst.reverse();
}

/** The operations, newest first. The lock is held only while a page is read, so a slow reader blocks nobody. */
export async function* listOperations(repo: GitRepo, filter: OperationFilter = {}): AsyncGenerator<ListedOperation> {
  const matches = matcher(repo, filter);
  const undoneSteps = new UndoneSteps();
  const horizon = (filter.since?.getTime() ?? -Infinity) - CLOCK_SLACK_MS;
  let left = filter.limit === undefined || filter.limit < 0 ? Infinity : filter.limit;
  // Even with nothing to list, what other programs did is recorded.
  if (left === 0) await withHistory(repo, async () => undefined, { catchUp: true });
  let newest: number | undefined;
  for (let size = Math.min(left, PAGE_SIZE); left > 0 && newest !== 0; size = Math.min(size * 2, PAGE_SIZE)) {
    const readPage = async (history: History): Promise<Omit<ListedOperation, "undone">[]> => {
      const page: Omit<ListedOperation, "undone">[] = [];
      for await (const operation of history.log.operations(newest))
        if (page.push({ operation, target: await targetOf(history, operation) }) >= size) break;
      return page;
    };
    const page = await withHistory(repo, readPage, { catchUp: newest === undefined });
    const redaction = Redaction.of(repo);
    for (const { operation, target } of page) {
      // The time of observed work is its reflog's, which can be anything.
      if (operation.origin === "reel" && operation.time < horizon) return;
      const undone = undoneSteps.visit(operation);
      if (!matches({ ...operation, steps: redaction.steps(operation.steps) })) continue;
      yield { operation, undone, target };
      if (--left === 0) return;
    }
    newest = (page.at(-1)?.operation.id ?? 1) - 1;
  }
}
