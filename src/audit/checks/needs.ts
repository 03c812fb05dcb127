// Which objects a record needs, and which of them `reel expire` has let go.
import { hasCode, ReelError } from "../../errors.js";
import { EMPTY_BLOB, isOid, type Oid } from "../../git/objects/object.js";
import { parseReflog } from "../../git/refs/reflog.js";
import type { GitRepo } from "../../git/repository.js";
import { parseSubstitutes } from "../../history/keep/expiry.js";
import { savedTreesOf } from "../../history/keep/from-log.js";
import { type ContentExpired, type Event, objectsNamedBy } from "../../history/log/events.js";
import { type EventLog, LOG_START, recordIn } from "../../history/log/log.js";
import { formatPosition, type StepRecord } from "../../history/log/records.js";
import type { State } from "../../history/state/state.js";
import { STASH_LIST } from "../../history/state/state-files.js";
import { ObjectWalk } from "./objects.js";

/** Git itself lets ORIG_HEAD and the ids in state files dangle, and never stores the blob of an intent to add. */
export function objectsNeededBy(event: Event): Oid[] {
  switch (event.type) {
    case "OrigHeadSet":
      return [];
    case "StateFileChanged":
      return event.name === STASH_LIST ? parseReflog(event.to ?? "").map(({ to }) => to) : [];
    case "IndexChanged":
      return objectsNamedBy(event).filter((oid) => oid !== EMPTY_BLOB);
    case "RefMoved":
    case "HeadSwitched":
      return objectsNamedBy(event).filter((value) => value.length === 40);
    default:
      return objectsNamedBy(event);
  }
}

export interface RecordCheck {
  /** Returns false if it cannot answer yet: call `catchUp`, then ask again. */
  check(record: StepRecord): boolean;
  catchUp(): Promise<void>;
}

/** Checks the objects of one record after another. */
export class ObjectAudit implements RecordCheck {
  readonly #walk: ObjectWalk;
  /** The last operation whose content was released whole. Undefined until something is missed, which is rare. */
  #releasedUpTo: number | undefined;
  /** The operations whose saved files alone were released. */
  readonly #withoutFiles = new Set<number>();

  constructor(
    private readonly repo: GitRepo,
    private readonly log: EventLog,
  ) {
    this.#walk = new ObjectWalk(repo);
  }

  get absent(): ObjectWalk["absent"] {
    return this.#walk.absent;
  }

  /** Returns false, once, if the answer depends on what later records have released. */
  check(record: StepRecord): boolean {
    const isReleased = record.operation <= (this.#releasedUpTo ?? 0);
    try {
      for (const event of record.events) {
        const mayBePromised = event.type === "IndexChanged" || event.type === "MergeComputed";
        const saved = this.#withoutFiles.has(record.operation) ? savedTreesOf(event) : [];
        for (const oid of objectsNeededBy(event))
          this.#walk.check(oid, isReleased || saved.includes(oid), mayBePromised);
        if (event.type !== "ContentExpired") continue;
        for (const [, copy] of this.#substitutesOf(event)) if (copy) this.#walk.check(copy, isReleased);
      }
      return true;
    } catch (error) {
      if (this.#releasedUpTo === undefined && hasCode(error, "missing-object")) return false;
      throw neededBy(`record ${formatPosition(record)}`, error);
    }
  }

  /** No expiry releases what the refs still reach. */
  checkRefs({ head, refs }: State): void {
    if (this.absent.released === 0) return;
    this.#walk.released = new Set();
    for (const [name, value] of [["HEAD", head], ...refs]) {
      try {
        if (value && isOid(value)) this.#walk.check(value);
      } catch (error) {
        throw neededBy(`${name}, as the log last had it,`, error);
      }
    }
  }

  async catchUp(): Promise<void> {
    const released = new Set<Oid>();
    let upTo = 0;
    for await (const entries of this.log.entries(LOG_START, undefined, { batch: 1000 })) {
      for (const entry of entries) {
        if (entry.isCheckpoint || !entry.value.includes("ContentExpired")) continue;
        const { operation, events } = recordIn(entry).content;
        for (const event of events) {
          if (event.type !== "ContentExpired") continue;
          // After a repair, a later number can belong to a new operation.
          for (const id of event.operations ?? []) if (id < operation) this.#withoutFiles.add(id);
          if (event.paths.length === 0) upTo = Math.max(upTo, event.upTo);
          else for (const [oid] of this.#substitutesOf(event)) released.add(oid);
        }
      }
    }
    this.#walk.released = released;
    this.#releasedUpTo = upTo;
  }

  #substitutesOf({ substitutes }: ContentExpired): [Oid, Oid | undefined][] {
    const { objects } = this.repo;
    if (substitutes === null || !objects.has(substitutes)) return [];
    return [...parseSubstitutes(objects.readAs(substitutes, "blob").toString("latin1"))];
  }
}

function neededBy(subject: string, error: unknown): unknown {
  if (!hasCode(error, "missing-object", "corrupt-object")) return error;
  return new ReelError(error.code, `${subject} cannot be restored: ${error.rawMessage}`, {
    hint:
      error.code === "corrupt-object"
        ? error.hint
        : "If git purged it on purpose, 'reel expire --before now' records that. If not, run 'git fsck'.",
    cause: error,
  });
}
