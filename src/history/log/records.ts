import type { ByteString } from "../../bytes.js";
import type { Event } from "./events.js";

/** A place in the log: just after step `step` of operation `operation`. Both count from 1. */
export interface Position {
  readonly operation: number;
  readonly step: number;
}

export function formatPosition({ operation, step }: Position): string {
  return `${operation}.${step}`;
}

export function comparePositions(a: Position, b: Position): number {
  return a.operation - b.operation || a.step - b.step;
}

/** Where `undo` and `redo` go next. Operations that travel in history carry one; any other starts afresh from itself. */
export interface UndoCursor {
  /** The position whose state the repository is now in. */
  readonly at: Position;
  /** The operation that `redo` would reverse. */
  readonly redo: number | null;
}

export interface OperationHeader {
  /** "observed" is the work of another program, recorded afterwards; "baseline" is the state that the log starts from. */
  readonly origin: "reel" | "observed" | "baseline";
  readonly command: ByteString;
  readonly args: readonly ByteString[];
  readonly actor: { readonly name: ByteString; readonly email: ByteString };
  /** Milliseconds since 1970. */
  readonly time: number;
  /** The actor's time zone, in minutes east of UTC. */
  readonly zone: number;
  /** For a git command that watching saw whole: what ran it. `command` and `args` are then its own words. */
  readonly program?: ByteString | undefined;
  /** If it could not be told that this was done last: how far back each operation lies that may have come after it. */
  readonly rivals?: readonly number[] | undefined;
  readonly cursor?: UndoCursor | undefined;
  /** The operation in which this command began, if others came in between. Undo goes back over them all. */
  readonly continues?: number | undefined;
}

/** The events between two consistent states. */
export interface Step {
  readonly label: ByteString;
  readonly events: readonly Event[];
}

/** One step, as the log holds it. */
export interface StepRecord extends Position, Step {
  readonly sequence: number;
  /** The linked worktree in which it was made; absent for the main one. */
  readonly worktree?: ByteString | undefined;
  /** On the first step of an operation. */
  readonly header?: OperationHeader;
}

/** An operation that is about to be appended. */
export interface NewOperation {
  /** Undefined to add the steps to the newest operation. */
  readonly header: OperationHeader | undefined;
  readonly steps: readonly Step[];
}

export interface Operation extends OperationHeader {
  readonly id: number;
  readonly steps: readonly StepRecord[];
}

/** Removes the user and password from any URL in `text`. An SSH user name alone is no secret, and stays. */
export function withoutCredentials(text: ByteString): ByteString {
  return text.replace(
    /\b([a-z][a-z0-9+.-]{0,30}:\/\/)((?:[^/:@[ \t\n]*:(?!\d*\/)[^@ \t\n]*@)?(?:[^/ \t\n]*@)?)/gi,
    (whole, scheme: string, user: string) => (/ssh/i.test(scheme) && !user.includes(":") ? whole : scheme),
  );
}
