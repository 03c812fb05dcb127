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

/**
 * Where `undo` and `redo` go next. Both append to the log, so their headers say where in the past they arrived. An
 * operation without a cursor counts as `at` its own end, with nothing to redo.
 *
 *   operation       reverses   at   redo   work in the repository
 *   1  commit A                (1)   -     A
 *   2  commit B                (2)   -     A B
 *   3  commit C                (3)   -     A B C
 *   4  undo            3        2    4     A B
 *   5  undo            2        1    5     A
 *   6  redo            5        2    4     A B       the cursor as it was before 5
 *   7  commit D                (7)   -     A B D
 *   8  undo            7        2    8     A B       `at` as it was before 7
 *
 * `undo` reverses the operation at `at`, and takes its new `at` from the cursor before that operation. `redo` reverses
 * the operation `redo`, and takes the whole cursor from before it.
 */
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
  /** The program that ran this git command, if the watcher saw it start. `command` and `args` are then as typed. */
  readonly program?: ByteString | undefined;
  /** Observed operations that may really have come after this one, each as how many places earlier it is in the log. */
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
