// Checks the shape of what is read from the log. A hash shows that bytes are as written, not that reel wrote them.
import type { ByteString } from "../../bytes.js";
import { isOid } from "../../git/objects/object.js";
import { isValidRefName } from "../../git/refs/names.js";
import {
  boolean,
  both,
  type Check,
  integer,
  listOf,
  oneOf,
  optional,
  orNull,
  pairOf,
  shape,
  stringWhere,
  anyString as text,
} from "../../validate.js";
import type { State } from "../state/state.js";
import { isStateFileName } from "../state/state-files.js";
import type { Event } from "./events.js";
import type { StepRecord } from "./records.js";

export interface StoredState extends Pick<State, "head" | "index"> {
  readonly refs: readonly (readonly [ByteString, ByteString])[];
  readonly files: readonly (readonly [ByteString, ByteString])[];
  readonly worktrees?: readonly (readonly [ByteString, StoredState])[] | undefined;
}

const oid = stringWhere("an object id", isOid);
const refName = stringWhere("a ref", (name) => name === "HEAD" || (name.startsWith("refs/") && isValidRefName(name)));
const refValue = stringWhere("an id or a ref", (value) => isOid(value) || value.startsWith("ref: "));
const stateFileName = stringWhere("a state file", isStateFileName);
const specialEntries = listOf(shape({ path: text, mode: integer, oid, stage: integer, flags: integer }));
const permissions = optional(listOf(pairOf(text, integer)));
const fileImage = shape({ tree: oid, raw: oid, permissions });
const mergeInputs = shape({
  base: orNull(oid),
  ours: oid,
  theirs: listOf(oid),
  labels: shape({ base: text, ours: text, theirs: listOf(text) }),
  strategy: orNull(text),
  options: listOf(text),
});

const EVENTS: Readonly<Record<Event["type"], Check>> = {
  RefMoved: shape({ ref: refName, from: orNull(refValue), to: orNull(refValue) }),
  HeadSwitched: shape({ from: orNull(refValue), to: orNull(refValue) }),
  IndexChanged: shape({ from: oid, to: oid, removed: specialEntries, added: specialEntries }),
  FilesWritten: shape({
    from: fileImage,
    to: fileImage,
    carried: listOf(pairOf(text, text)),
    covers: optional(integer),
  }),
  StateFileChanged: shape({ name: stateFileName, at: integer, from: orNull(text), to: orNull(text) }),
  ReflogAppended: shape({ ref: refName, line: text }),
  ReflogReplaced: shape({ ref: refName, from: orNull(oid), to: orNull(oid) }),
  OrigHeadSet: shape({ from: orNull(oid), to: orNull(oid) }),
  ConfigChanged: shape({ name: text, from: listOf(text), to: listOf(text) }),
  Pushed: shape({
    remote: text,
    url: text,
    updates: listOf(shape({ ref: text, from: orNull(oid), to: orNull(oid), isForced: boolean })),
  }),
  FilesSeen: shape({ tree: oid, raw: oid, missing: oid, permissions }),
  ContentExpired: shape({
    upTo: integer,
    paths: listOf(text),
    substitutes: orNull(oid),
    operations: optional(listOf(integer)),
  }),
  Sealed: shape({ sequence: integer, hash: text, time: integer, signature: text }),
  LogRepaired: shape({ problem: text, lost: orNull(integer), copy: text, objects: listOf(oid) }),
  MergeComputed: shape({ inputs: mergeInputs, tree: oid, isClean: boolean }),
};

const event = both(shape({ type: oneOf(...Object.keys(EVENTS)) }), (value) => EVENTS[(value as Event).type](value));

const header = shape({
  origin: oneOf("reel", "observed", "baseline"),
  command: text,
  args: listOf(text),
  actor: shape({ name: text, email: text }),
  time: integer,
  zone: integer,
  continues: optional(integer),
  program: optional(text),
  rivals: optional(listOf(integer)),
  cursor: optional(shape({ at: shape({ operation: integer, step: integer }), redo: orNull(integer) })),
});

const stepRecord = shape({
  sequence: integer,
  worktree: optional(text),
  operation: integer,
  step: integer,
  header: optional(header),
  label: text,
  events: listOf(event),
});

const stateFields = {
  head: orNull(refValue),
  refs: listOf(pairOf(refName, refValue)),
  index: shape({ tree: oid, special: specialEntries }),
  files: listOf(pairOf(stateFileName, text)),
};
const storedState = shape({ ...stateFields, worktrees: optional(listOf(pairOf(text, shape(stateFields)))) });

export function isStepRecord(value: unknown): value is StepRecord {
  return !stepRecord(value);
}

export function isStoredState(value: unknown): value is StoredState {
  return !storedState(value);
}
