// Checks a program's arguments, since plain JavaScript can pass anything, and a slip must never act on the repository.

import { ReelError } from "../library/error.js";
import { isPlainObject } from "../library/text.js";

/** Throws unless the value is fit. `name` says where it stands, such as `options.mode`. */
export type Check = (value: unknown, name: string) => void;

/** A check for each option, so that the compiler notices one that is missing or left over. */
export type Checks<Options> = { readonly [Name in Exclude<keyof Options, "terminal">]-?: Check };

function shown(value: unknown): string {
  if (typeof value === "string") return `'${value}'`;
  if (Array.isArray(value)) return value.length === 0 ? "an empty list" : "a list";
  return typeof value === "function" ? "a function" : value instanceof Object ? "an object" : String(value);
}

export function such(wanted: string, isFit: (value: unknown) => boolean): Check {
  return (value, name) => {
    if (!isFit(value)) throw new ReelError("invalid-argument", `${name} must be ${wanted}, not ${shown(value)}`);
  };
}

export const text = such("a string without NUL", (value) => typeof value === "string" && !value.includes("\0"));
export const word = such("a string that is not empty", (value) => typeof value === "string" && /^[^\0]+$/.test(value));
export const flag = such("true or false", (value) => typeof value === "boolean");
export const count = such("a whole number", (value) => Number.isSafeInteger(value) && (value as number) >= 0);
export const listener = such("a function", (value) => typeof value === "function");
export const record = such(
  "an object",
  (value) => typeof value === "object" && value !== null && !Array.isArray(value),
);

/** Only the strings in such an object are converted for the engine. */
export const plain = such("a plain object", isPlainObject);

export function oneOf(...choices: readonly unknown[]): Check {
  return such(`one of ${choices.map(shown).join(", ")}`, (value) => choices.includes(value));
}

export function optional(check: Check): Check {
  return (value, name) => value === undefined || check(value, name);
}

export function listOf(check: Check): Check {
  return (value, name) => {
    such("a list", Array.isArray)(value, name);
    for (const [place, item] of (value as unknown[]).entries()) check(item, `${name}[${place}]`);
  };
}

/** For a list that means "everything" when it is left out. One that a filter has emptied must not mean that too. */
export function someOf(check: Check): Check {
  return (value, name) => {
    listOf(check)(value, name);
    such("left out, or hold at least one item", (list) => (list as unknown[]).length > 0)(value, name);
  };
}

/** Any of the options may be left out. One that is not known is refused, as it may be a misspelt `dryRun`. */
export function optionsOf<Options>(checks: Checks<Options>): Check {
  return (value, name) => {
    plain(value, name);
    for (const [option, given] of Object.entries(value as object)) {
      if (given === undefined) continue;
      if (!Object.hasOwn(checks, option)) {
        const hint = `The options are ${Object.keys(checks).join(", ")}.`;
        throw new ReelError("invalid-argument", `there is no option '${option}' here`, { hint });
      }
      checks[option as keyof Checks<Options>](given, `${name}.${option}`);
    }
  };
}

export const MONITOR = {
  onProgress: listener,
  signal: such("an AbortSignal", (value) => typeof (value as AbortSignal | null)?.aborted === "boolean"),
};
