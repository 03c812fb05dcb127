// Plans the way back over some steps. Undo, redo, rewind and rebuild all come down to this.

import type { ByteString } from "../../bytes.js";
import { hasCode, ReelError } from "../../errors.js";
import { valuesIn } from "../../git/config/edit.js";
import { findClashes } from "../../git/index/clashes.js";
import type { IndexEntry } from "../../git/index/entry.js";
import { isOid, type Oid, ZERO_OID } from "../../git/objects/object.js";
import { ancestorsOf, parentOf, type RepoPath } from "../../git/paths.js";
import { formatReflogEntry, parseReflog } from "../../git/refs/reflog.js";
import type { RefValue } from "../../git/refs/store.js";
import { trackingSourcesOf } from "../../git/refs/upstream.js";
import type { GitRepo } from "../../git/repository.js";
import { isSameVersion, Mode } from "../../git/trees/tree.js";
import { branchesInUseElsewhere } from "../../git/worktrees.js";
import { type FileContent, type FileWrite, holds, type Move } from "../../worktree/write/file-plan.js";
import { fileEventsOf, netWrites } from "../files/images.js";
import { Redaction } from "../keep/expiry.js";
import type { Event, FilesWritten, Pushed } from "../log/events.js";
import { type Step, withoutCredentials } from "../log/records.js";
import { isAuditRef } from "../state/audit-refs.js";
import { indexEditsBetween } from "../state/index-state.js";
import type { StepRange } from "../state/other-worktrees.js";
import { reflogKind } from "../state/reflog-messages.js";
import { indexChange, type MapChange, mapChanges, type State } from "../state/state.js";
import { STASH_LIST, STASH_REF } from "../state/state-files.js";
import type { Transaction } from "../transaction.js";
import { reverseStashList, strandedStashes } from "./stash-reversal.js";

/** The steps to reverse. */
export interface Span extends StepRange {
  /** What some files must hold afterwards, whatever the steps wrote. */
  readonly files?: ReadonlyMap<RepoPath, FileContent | null>;
}

/** What was put back. */
export interface Restored {
  /** The number that the operation which does this gets. */
  readonly operation: number;
  /** HEAD is among them, under that name. */
  readonly refs: MapChange<RefValue>[];
  readonly indexPaths: RepoPath[];
  readonly files: RepoPath[];
  readonly stateFiles: ByteString[];
  readonly settings: ByteString[];
  /** Files that had been edited since. The edits are saved in the new operation. */
  readonly savedEdits: RepoPath[];
  /** Stashes that are taken away, though some of their changes are not in the files. */
  readonly strandedStashes: Oid[];
  /** Pushes among the steps. The remote stays as it is, and so do the refs that track it. */
  readonly pushes: Pushed[];
  /** What later work had changed again. It is restored too, which overwrites that work. */
  readonly overlaps: ByteString[];
}

/** Plans to give all that `span` changed its earlier value, and to leave everything else alone. */
export function reverse(tx: Transaction, span: Span, message: ByteString): Restored {
  try {
    const redaction = Redaction.of(tx.repo);
    const [before, after] = [redaction.state(span.before), redaction.state(span.after)];
    return restoreAll(tx, { ...span, before, after, steps: redaction.steps(span.steps) }, message);
  } catch (error) {
    if (!hasCode(error, "missing-object")) throw error;
    throw new ReelError("missing-object", `cannot go back: ${error.rawMessage}`, {
      hint: "Nothing was changed. It may have been purged, by 'reel expire' or 'git reflog expire --expire=now --all', or to stay within reel.maxSpace.",
    });
  }
}

function restoreAll(tx: Transaction, span: Span, message: ByteString): Restored {
  const restored: Restored = {
    operation: tx.history.tip.operation + 1,
    refs: [],
    indexPaths: [],
    files: [],
    stateFiles: [],
    settings: [],
    savedEdits: [],
    strandedStashes: [],
    pushes: span.steps.flatMap((step) => pushesIn(tx.repo, step)),
    overlaps: [],
  };
  const events = span.steps.flatMap((step) => step.events);
  const rest = mergeStashList(tx, span, restored);
  restoreRefs(tx, rest, events, message, restored);
  restoreIndex(tx, span, restored);
  const written = restoreFiles(tx, span, restored);
  restoreSettings(tx, events, restored);
  restoreStateFiles(tx, rest, restored);
  return { ...restored, strandedStashes: strandedStashes(tx, written) };
}

/**
 * If the stash list changed both during the span and after it, restoring the old list would lose the later stashes.
 * This reverses the span's changes entry by entry instead, and returns the span without the list.
 */
function mergeStashList(tx: Transaction, span: Span, restored: Restored): Span {
  const lists = [span.before, span.after, tx.state].map(({ files }) => files.get(STASH_LIST));
  if (new Set(lists).size < 3 || !reverseStashList(tx, span.before, span.after)) return span;
  restored.stateFiles.push(STASH_LIST);
  const withoutList = (state: State): State => ({
    ...state,
    refs: new Map([...state.refs].filter(([name]) => name !== STASH_REF)),
    files: new Map([...state.files].filter(([name]) => name !== STASH_LIST)),
  });
  return { ...span, before: withoutList(span.before), after: withoutList(span.after) };
}

function restoreStateFiles(tx: Transaction, { before, after }: Span, restored: Restored): void {
  for (const { name, from, to } of mapChanges(before.files, after.files)) {
    const current = tx.state.files.get(name) ?? null;
    if (current === from) continue;
    if (current !== to) restored.overlaps.push(name === STASH_LIST ? "the stash list" : `the state file ${name}`);
    tx.setStateFile(name, from);
    restored.stateFiles.push(name);
  }
}

/** A push by git shows only as a remote-tracking ref that moved, in a step that has the reflog's message as its label. */
export function pushesIn({ config }: GitRepo, { label, events }: Step): Pushed[] {
  return events.flatMap((event): Pushed[] => {
    if (event.type === "Pushed") return [event];
    if (event.type !== "RefMoved" || reflogKind(label) !== "push") return [];
    const { remote = "the remote", merge = event.ref } = trackingSourcesOf(config, event.ref)[0] ?? {};
    return [
      {
        type: "Pushed",
        remote,
        url: remote,
        updates: [{ ref: merge, from: event.from, to: event.to, isForced: false }],
      },
    ];
  });
}

function requireObject(tx: Transaction, oid: Oid, purpose: ByteString): void {
  if (!tx.repo.objects.has(oid)) throw new ReelError("missing-object", `object ${oid}, for ${purpose}, is missing`);
}

function restoreRefs(
  tx: Transaction,
  span: Span,
  events: readonly Event[],
  message: ByteString,
  restored: Restored,
): void {
  const { before, after, steps } = span;
  const pushes = steps.filter((step) => pushesIn(tx.repo, step).length > 0).flatMap((step) => step.events);
  const pushed = new Set(pushes.flatMap((event) => (event.type === "RefMoved" ? [event.ref] : [])));
  const reflogs = new Map(
    events.toReversed().flatMap((event) => (event.type === "ReflogReplaced" ? [[event.ref, event.from]] : [])),
  );
  const inUse = branchesInUseElsewhere(tx.repo);
  const refuseIfInUse = (branch: ByteString): void => {
    const place = inUse.get(branch);
    if (place)
      throw new ReelError("checked-out-elsewhere", `cannot restore '${branch}': it is checked out at '${place}'`, {
        hint: "Nothing was changed. 'reel ops' lists the operations, and 'reel undo <id>' reverses one alone.",
      });
  };

  const changes = mapChanges(before.refs, after.refs).filter(
    ({ name, from }) => (tx.state.refs.get(name) ?? null) !== from,
  );
  const head = { name: "HEAD", from: tx.state.head, to: before.head };
  const switchesHead = before.head !== after.head && head.from !== head.to && head.to !== null;
  const headBefore = tx.head;
  if (switchesHead && head.to !== null) {
    if (head.from !== after.head) restored.overlaps.push("HEAD");
    if (isOid(head.to)) requireObject(tx, head.to, "HEAD");
    else refuseIfInUse(head.to.slice("ref: ".length));
    tx.switchHead(head.to, undefined);
    restored.refs.push(head);
  }
  // Deletions come first: they make room where `a` and `a/b` swap places.
  for (const { name, from, to } of changes.sort((a, b) => Number(a.from !== null) - Number(b.from !== null))) {
    if (pushed.has(name)) continue;
    const current = tx.state.refs.get(name) ?? null;
    // Publishing or gathering audit records cannot be undone, so such a ref is restored only if it is missing.
    if (isAuditRef(name) && current !== null) continue;
    if (current !== to) restored.overlaps.push(name);
    if (current !== null) refuseIfInUse(name);
    if (from === null) tx.deleteRef(name);
    else {
      if (isOid(from)) requireObject(tx, from, name);
      restoreReflog(tx, name, reflogs.get(name));
      tx.moveRef(name, from, message, { inHeadReflog: !switchesHead });
    }
    restored.refs.push({ name, from: current, to: from });
  }
  if (switchesHead) tx.appendReflog("HEAD", headBefore, tx.head, message);
  const origHead = events.find((event) => event.type === "OrigHeadSet")?.from;
  if (origHead === null || (origHead !== undefined && tx.repo.objects.has(origHead))) tx.setOrigHead(origHead);
}

/** Entries whose commits have been pruned meanwhile are left out; Git would count them as damage. */
function restoreReflog(tx: Transaction, ref: ByteString, blob: Oid | null | undefined): void {
  const { objects } = tx.repo;
  if (!blob || !objects.has(blob)) return;
  const entries = parseReflog(objects.readAs(blob, "blob").toString("latin1"));
  const sound = entries.filter(({ from, to }) => [from, to].every((oid) => oid === ZERO_OID || objects.has(oid)));
  tx.replaceReflog(ref, objects.write("blob", Buffer.from(sound.map(formatReflogEntry).join(""), "latin1")));
}

function restoreIndex(tx: Transaction, { before, after }: Span, restored: Restored): void {
  const { objects } = tx.repo;
  const wanted = indexEditsBetween(objects, after.index, before.index);
  for (const [path, entries] of wanted) {
    for (const { mode, oid } of entries) if (mode !== Mode.gitlink) requireObject(tx, oid, `'${path}' in the index`);
    restored.indexPaths.push(path);
  }
  if (wanted.size === 0) return;
  if (indexChange(tx.state.index, after.index).length === 0) {
    tx.setIndexState(before.index);
    return;
  }
  const describe = (entries: readonly IndexEntry[] = []): string =>
    entries.map(({ stage, mode, oid, flags }) => `${stage} ${mode} ${oid} ${flags}`).join();
  const left = indexEditsBetween(objects, before.index, after.index);
  const changedAgain = [...wanted.keys()].filter(
    (path) => ![describe(left.get(path)), describe(wanted.get(path))].includes(describe(tx.index.stagesOf(path))),
  );
  const clashes = findClashes(tx.index, wanted);
  for (const path of clashes) wanted.set(path, []);
  for (const path of [...changedAgain, ...clashes]) restored.overlaps.push(`'${path}' in the index`);
  tx.editIndex(wanted);
}

/** Returns the content that each restored file will have. */
function restoreFiles(tx: Transaction, span: Span, restored: Restored): Map<RepoPath, FileContent | null> {
  const fileEvents = fileEventsOf(span.steps);
  const writes = new Map(netWrites(tx.repo.objects, fileEvents).map((write) => [write.path, write]));
  for (const [path, before] of span.files ?? []) {
    writes.set(path, { path, before, after: writes.get(path)?.after ?? tx.history.index.get(path) ?? null });
  }
  for (const { path, before } of writes.values()) {
    if (before && before.mode !== Mode.gitlink) requireObject(tx, before.oid, `'${path}'`);
  }
  const free = carriesBack(tx, fileEvents, [...writes.keys()]);
  restored.files.push(...free.map(([, to]) => to));

  const wanted = withoutContests([...(span.files?.keys() ?? []), ...writes.keys()], writes);
  for (const { path, before: found } of tx.writeFiles(wanted, { carried: free })) {
    restored.files.push(path);
    const left = writes.get(path)?.after ?? null;
    if (found && !isSameVersion(found, left) && !holds(tx.workTree, path, left)) restored.savedEdits.push(path);
  }
  return wanted;
}

/** `a` and `a/b` can both have been files, at different times. Only the one that is first in `order` is restored. */
function withoutContests(
  order: readonly RepoPath[],
  writes: ReadonlyMap<RepoPath, FileWrite>,
): Map<RepoPath, FileContent | null> {
  const wanted = new Map<RepoPath, FileContent | null>();
  const directories = new Set<RepoPath>([""]);
  for (const path of order) {
    const content = writes.get(path)?.before ?? null;
    const above = directories.has(parentOf(path)) ? [] : ancestorsOf(path);
    const isFree = content !== null && !directories.has(path) && !above.some((name) => wanted.get(name));
    wanted.set(path, isFree ? content : null);
    for (const name of isFree ? above : []) directories.add(name);
  }
  return wanted;
}

/** The renames that return untracked files to where they were, if they still exist and that place is free. */
function carriesBack(tx: Transaction, events: readonly FilesWritten[], written: readonly RepoPath[]): Move[] {
  const moves = events.flatMap((event) => event.carried.map(([from, to]): Move => [to, from])).reverse();
  if (moves.length === 0) return [];
  const files = new Set(written);
  const touched = new Set(written.flatMap((path) => [path, ...ancestorsOf(path)]));
  const moved = new Map<RepoPath, boolean>();
  const exists = (path: RepoPath): boolean => moved.get(path) ?? tx.workTree.examine(path) !== undefined;
  const isBlocked = (path: RepoPath): boolean =>
    touched.has(path) ||
    ancestorsOf(path).some((above) => files.has(above) || tx.workTree.examine(above)?.isDirectory() === false);
  return moves.filter(([from, to]) => {
    if (!exists(from) || exists(to) || isBlocked(from) || isBlocked(to)) return false;
    moved.set(from, false).set(to, true);
    return true;
  });
}

function restoreSettings(tx: Transaction, events: readonly Event[], restored: Restored): void {
  const changes = events.filter((event) => event.type === "ConfigChanged");
  for (const name of new Set(changes.map((change) => change.name))) {
    const own = changes.filter((change) => change.name === name);
    const values = valuesIn(tx.configText, name);
    const [first, last, current] = [own[0]?.from ?? [], own.at(-1)?.to, values.map(withoutCredentials)];
    if (JSON.stringify(current) === JSON.stringify(first)) continue;
    if (JSON.stringify(current) !== JSON.stringify(last)) restored.overlaps.push(`the setting ${name}`);
    // The log holds URLs without user and password. One that is still in the settings keeps those.
    tx.setConfig(
      name,
      first.map((value) => values[current.indexOf(value)] ?? value),
    );
    restored.settings.push(name);
  }
}
