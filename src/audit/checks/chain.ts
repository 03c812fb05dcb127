import type { ByteString } from "../../bytes.js";
import { hasCode, type ReelError } from "../../errors.js";
import { DamagedLog } from "../../history/log/anchor.js";
import { type Hash, type Hashed, NO_HASH } from "../../history/log/codec.js";
import type { LogRepaired } from "../../history/log/events.js";
import { NO_TIP, requireLink, type Tip, tipAt } from "../../history/log/log.js";
import { formatPosition, type StepRecord } from "../../history/log/records.js";
import { WholeProjection } from "../../history/state/worktree-states.js";
import { type FoundSeal, SEAL_REACH } from "../seals/seals.js";

/** A repair, and the step that records it. */
export interface Gap extends Pick<LogRepaired, "problem" | "lost" | "copy"> {
  readonly id: string;
}

/** An error's cause, for a sentence that already says that something is damaged. */
export function problemIn(error: ReelError): ByteString {
  return error instanceof DamagedLog ? error.problem : error.rawMessage;
}

/** Follows records in order, wherever they come from: checks their links, folds their events, and gathers seals. */
export class Chain {
  /** Undefined unless the chain is followed from its first record. */
  readonly state: WholeProjection | undefined;
  readonly seals: FoundSeal[] = [];
  readonly gaps: Gap[] = [];
  events = 0;
  tip: Tip;
  readonly #recent: Hash[] = [];

  constructor(private readonly start: Tip = NO_TIP) {
    this.tip = start;
    this.state = start.sequence === 0 ? new WholeProjection() : undefined;
  }

  /** Throws "damaged-log" unless `record` comes next. */
  add(record: Hashed<StepRecord>): void {
    const { content } = record;
    requireLink(this.tip, record);
    this.#recent[this.tip.sequence % SEAL_REACH] = this.tip.hash;
    this.state?.enter(content.worktree);
    try {
      for (const event of content.events) {
        this.state?.apply(event);
        if (event.type === "LogRepaired") {
          const { problem, lost, copy } = event;
          this.gaps.push({ id: formatPosition(content), problem, lost, copy });
        }
        if (event.type === "Sealed")
          this.seals.push({ id: formatPosition(content), event, actual: this.#hashAt(event.sequence) });
      }
    } catch (error) {
      throw hasCode(error, "damaged-log")
        ? new DamagedLog(`record ${formatPosition(content)}: ${error.rawMessage}`)
        : error;
    }
    this.events += content.events.length;
    this.tip = tipAt(record);
  }

  #hashAt(sequence: number): Hash | undefined {
    if (sequence < 1 || sequence > this.tip.sequence || sequence <= this.tip.sequence - SEAL_REACH) return NO_HASH;
    return sequence < this.start.sequence ? undefined : this.#recent[sequence % SEAL_REACH];
  }
}
