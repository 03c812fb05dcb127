// What each key of `reel undo -i` does.
import type { ByteString } from "../../../../bytes.js";

export interface State {
  /** The chosen operation's place in the list. */
  readonly chosen: number;
  /** Whether it is to be undone alone, rather than with all that came after it. */
  readonly isAlone: boolean;
  /** Set while the patch is shown: how many lines have scrolled out at the top. */
  readonly scrolled?: number | undefined;
}

export const START: State = { chosen: 0, isAlone: false };

const KEYS = {
  up: ["k", "\x1b[A", "\x1bOA"],
  down: ["j", "\x1b[B", "\x1bOB"],
  pageUp: ["b", "\x1b[5~"],
  pageDown: [" ", "\x1b[6~"],
  patch: ["p"],
  alone: ["u"],
  accept: ["\r", "\n"],
  quit: ["q", "\x1b", "\x03", "\x04"],
};

export type Key = keyof typeof KEYS;

/** An unknown escape sequence is dropped whole, so that its letters are not taken for keys. */
export function keysIn(input: ByteString): Key[] {
  const typed = input.match(/\x1b(?:\[\[?[0-?]*[ -/]*[@-~]?|O.|[ -~])?|./gs) ?? [];
  return typed.flatMap((text) => (Object.keys(KEYS) as Key[]).filter((key) => KEYS[key].includes(text)));
}

/** `page` is the height of what scrolls, and `last` the furthest that it may go. */
export function press(state: State, key: Exclude<Key, "accept" | "quit">, page: number, last: number): State {
  const { chosen, isAlone, scrolled } = state;
  if (key === "patch") return { chosen, isAlone, scrolled: scrolled === undefined ? 0 : undefined };
  if (key === "alone") return { chosen, isAlone: !isAlone, scrolled: scrolled === undefined ? undefined : 0 };
  const distance = { up: -1, down: 1, pageUp: -page, pageDown: page }[key];
  const place = Math.max(0, Math.min((scrolled ?? chosen) + distance, last));
  return scrolled === undefined ? { ...state, chosen: place } : { ...state, scrolled: place };
}
