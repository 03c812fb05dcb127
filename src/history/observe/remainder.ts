// Describes the remainder: the changes that no reflog explains.
import type { ByteString } from "../../bytes.js";
import { EntryFlag } from "../../git/index/entry.js";
import type { ReflogEntry } from "../../git/refs/reflog.js";
import type { Event, IndexChanged } from "../log/events.js";
import { isStoredAutostash } from "../state/reflog-messages.js";
import { stashesDroppedBy } from "../state/stashes.js";
import { STASH_LIST, STASH_REF } from "../state/state-files.js";
import { type Description, described } from "./step-builder.js";

/** One sort of change. `phrase` stands for it in a label that lists several. */
interface Change extends Description {
  readonly phrase: ByteString;
}

function change(command: ByteString, detail: ByteString, phrase = detail): Change {
  return { ...described(command, detail), phrase };
}

/** `git rm`, `mv` and `restore` leave the same trace as an edit and an `add`. */
export const INDEX_CHANGED: Change = { ...change("add or the like", "the index changed"), command: "add" };
const STASH_CHANGED = change("stash", "the list changed", "the stash list changed");

const PAUSES: readonly (readonly [file: RegExp, Description])[] = [
  [/^rebase-apply\/applying$/, described("am", "stopped")],
  [/^rebase-/, described("rebase", "paused")],
  [/^MERGE_HEAD$/, described("merge", "stopped")],
  [/^CHERRY_PICK_HEAD$/, described("cherry-pick", "stopped")],
  [/^REVERT_HEAD$/, described("revert", "stopped")],
];

/** `git maintenance` fetches into refs of its own, which nothing else reads. */
export function isPrefetch(event: Event): boolean {
  return event.type === "RefMoved" && event.ref.startsWith("refs/prefetch/");
}

export function describeRemainder(events: readonly Event[], newStashes: readonly ReflogEntry[] = []): Description {
  const written = events.flatMap((event) =>
    event.type === "StateFileChanged" && event.to !== null ? [event.name] : [],
  );
  const pause = PAUSES.find(([file]) => written.some((name) => file.test(name)));
  if (pause) return pause[1];

  const changes = events.flatMap((event) => describeEvent(event) ?? []);
  const [[stash, another], dropped] = [newStashes, stashesDroppedBy(events)];
  const isOnlyStashing = changes.every((each) => each === STASH_CHANGED || (stash && each === INDEX_CHANGED));
  if (isOnlyStashing && stash && !another && dropped.length === 0)
    return {
      ...described("stash", stash.message),
      kind: isStoredAutostash(stash.message) ? "stored-autostash" : "other",
    };
  if (isOnlyStashing && !stash && dropped.length === 1)
    return described("stash", `popped or dropped ${dropped[0]?.message}`);
  const phrases = new Set(changes.map(({ phrase }) => phrase));
  if (phrases.size > 1) return described("changes", [...phrases].join("; "));
  return changes[0] ?? { ...described("changes", "Git's state files"), kind: "state-files" };
}

function describeIndexChange({ from, to, removed, added }: IndexChanged): Change {
  const entries = [...removed, ...added];
  if (from !== to || entries.some(({ stage, flags }) => stage !== 0 || flags & EntryFlag.intentToAdd)) {
    return INDEX_CHANGED;
  }
  return entries.some(({ flags }) => flags & EntryFlag.skipWorktree)
    ? change("sparse-checkout", "the skipped paths changed")
    : change("update-index", "flags changed");
}

function describeEvent(event: Event): Change | undefined {
  if (event.type === "IndexChanged") return describeIndexChange(event);
  if (event.type === "HeadSwitched") return change("symbolic-ref", "HEAD changed");
  if (event.type === "StateFileChanged") return event.name === STASH_LIST ? STASH_CHANGED : undefined;
  if (event.type !== "RefMoved" || event.ref === STASH_REF) return undefined;
  if (isPrefetch(event)) return change("update-ref", "fetched in the background", "ref fetched in the background");
  const verb = event.to === null ? "deleted" : event.from === null ? "created" : "moved";
  if (event.ref.startsWith("refs/heads/")) return change("branch", verb, `branch ${verb}`);
  if (event.ref.startsWith("refs/tags/")) return change("tag", verb, `tag ${verb}`);
  return change("update-ref", verb, `ref ${verb}`);
}
