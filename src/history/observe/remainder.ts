import type { ByteString } from "../../bytes.js";
import { EntryFlag } from "../../git/index/entry.js";
import type { ReflogEntry } from "../../git/refs/reflog.js";
import type { Event, IndexChanged } from "../log/events.js";
import { stashesDroppedBy } from "../state/stashes.js";
import { STASH_LIST, STASH_REF } from "../state/state-files.js";

export const ONLY_STATE_FILES = "changes: Git's state files";

/** `git rm`, `mv` and `restore` leave the same trace as an edit and an `add`. */
export const INDEX_CHANGED = "add or the like: the index changed";
const STASH_CHANGED = "stash: the list changed";

const PAUSES: readonly (readonly [file: RegExp, label: string])[] = [
  [/^rebase-apply\/applying$/, "am: stopped"],
  [/^rebase-/, "rebase: paused"],
  [/^MERGE_HEAD$/, "merge: stopped"],
  [/^CHERRY_PICK_HEAD$/, "cherry-pick: stopped"],
  [/^REVERT_HEAD$/, "revert: stopped"],
];

/** `git maintenance` fetches into refs of its own, which nothing else reads. */
export function isPrefetch(event: Event): boolean {
  return event.type === "RefMoved" && event.ref.startsWith("refs/prefetch/");
}

/** The command that a label starts with. */
export function commandIn(label: ByteString): ByteString {
  return /^[A-Za-z-]+(?=[: ]|$)/.exec(label)?.[0].toLowerCase() ?? "update-ref";
}

/** A label for changes that no reflog explains, starting with the command that most likely made them. */
export function describeRemainder(events: readonly Event[], newStashes: readonly ReflogEntry[] = []): ByteString {
  const written = events.flatMap((event) =>
    event.type === "StateFileChanged" && event.to !== null ? [event.name] : [],
  );
  const pause = PAUSES.find(([file]) => written.some((name) => file.test(name)));
  if (pause) return pause[1];

  const kinds = new Set(events.map(describeEvent));
  kinds.delete(undefined);
  const [[stash, another], dropped] = [newStashes, stashesDroppedBy(events)];
  const isOnlyStashing = [...kinds].every((kind) => kind === STASH_CHANGED || (stash && kind === INDEX_CHANGED));
  if (isOnlyStashing && stash && !another && dropped.length === 0) return `stash: ${stash.message}`;
  if (isOnlyStashing && !stash && dropped.length === 1) return `stash: popped or dropped ${dropped[0]?.message}`;
  const [only] = kinds;
  if (kinds.size <= 1) return only ?? ONLY_STATE_FILES;
  const phrase = (kind = ""): ByteString =>
    kind
      .replace(/^(?:add or the like|symbolic-ref|sparse-checkout|update-index): /, "")
      .replace("stash: the", "the stash")
      .replace("update-ref", "ref")
      .replace(":", "");
  return `changes: ${[...kinds].map(phrase).join("; ")}`;
}

function describeIndexChange({ from, to, removed, added }: IndexChanged): ByteString {
  const entries = [...removed, ...added];
  if (from !== to || entries.some(({ stage, flags }) => stage !== 0 || flags & EntryFlag.intentToAdd)) {
    return INDEX_CHANGED;
  }
  return entries.some(({ flags }) => flags & EntryFlag.skipWorktree)
    ? "sparse-checkout: the skipped paths changed"
    : "update-index: flags changed";
}

function describeEvent(event: Event): ByteString | undefined {
  if (event.type === "IndexChanged") return describeIndexChange(event);
  if (event.type === "HeadSwitched") return "symbolic-ref: HEAD changed";
  if (event.type === "StateFileChanged") return event.name === STASH_LIST ? STASH_CHANGED : undefined;
  if (event.type !== "RefMoved" || event.ref === STASH_REF) return undefined;
  if (isPrefetch(event)) return "update-ref: fetched in the background";
  const command = event.ref.startsWith("refs/heads/")
    ? "branch"
    : event.ref.startsWith("refs/tags/")
      ? "tag"
      : "update-ref";
  return `${command}: ${event.to === null ? "deleted" : event.from === null ? "created" : "moved"}`;
}
